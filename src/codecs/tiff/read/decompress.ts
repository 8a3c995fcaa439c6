import { inflateSync } from 'node:zlib';
import { damaged, TruesizeError, unsupported } from '../../../base/errors.ts';
import { ByteReader } from '../../../bytes/byte-reader.ts';
import { COMPRESSION } from '../../../containers/tiff-tags.ts';
import { PACKBITS } from '../../../packing/packbits.ts';
import { expandSomeRuns } from '../../../packing/runs.ts';
import { expandLzw } from './lzw.ts';
import { expandZstandard } from './zstandard.ts';

/** Fills `target` as far as the data goes, and gives the number of bytes made. */
type Expander = (source: Uint8Array, target: Uint8Array) => number;

const fill: Expander = (source, target) => {
  target.set(source.subarray(0, target.length));
  return Math.min(source.length, target.length);
};

const inflate: Expander = (source, target) =>
  fill(inflateSync(source, { maxOutputLength: target.length }), target);

const EXPANDERS: Record<number, Expander | undefined> = {
  [COMPRESSION.none]: fill,
  [COMPRESSION.lzw]: expandLzw,
  [COMPRESSION.deflate]: inflate,
  [COMPRESSION.oldDeflate]: inflate,
  [COMPRESSION.packBits]: (source, target) =>
    expandSomeRuns(PACKBITS, new ByteReader(source, 'TIFF'), target),
  [COMPRESSION.zstandard]: expandZstandard,
};

const OTHER_COMPRESSIONS: Record<number, string | undefined> = {
  32909: 'PixarLog',
  34661: 'JBIG',
  34676: 'LogLuv',
  34677: 'LogLuv',
  34712: 'JPEG 2000',
  34887: 'LERC',
  34925: 'LZMA',
  50002: 'JPEG XL',
};

export function expanderFor(compression: number): Expander {
  const expand = EXPANDERS[compression];
  if (!expand) {
    throw unsupported(
      'TIFF',
      `pixels compressed by ${OTHER_COMPRESSIONS[compression] ?? `method ${compression}`}`,
    );
  }
  return (source, target) => {
    try {
      return expand(source, target);
    } catch (error) {
      throw error instanceof TruesizeError ? error : damaged('TIFF', 'its compressed data is corrupt', error);
    }
  };
}
