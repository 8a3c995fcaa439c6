import { damaged, TruesizeError, unsupported } from '../../../base/errors.ts';
import { ByteReader } from '../../../bytes/byte-reader.ts';
import { COMPRESSION } from '../../../containers/tiff-tags.ts';
import { PACKBITS } from '../../../packing/packbits.ts';
import { expandSomeRuns } from '../../../packing/runs.ts';
import { Expander } from '../../compression/expander.ts';
import { expandZstandard } from './zstandard.ts';

/** The bytes of a strip or a tile. */
interface BlockBytes {
  /** The next bytes, or fewer where the data ends. They stay valid until the next call. */
  read(count: number): Uint8Array;
  /** Checks what follows the bytes that were wanted. */
  finish?(): void;
}

/** The bytes in a whole block, and the most that will be read at once. */
interface Lengths {
  readonly block: number;
  readonly slice: number;
}

/** Gives a function that starts on each block's stored bytes in turn. */
type Decompressor = (lengths: Lengths) => (stored: Uint8Array) => BlockBytes;

const corrupt = (cause?: unknown) => damaged('TIFF', 'its compressed data is corrupt', cause);

function inMemory(bytes: Uint8Array): BlockBytes {
  let at = 0;
  return {
    read(count) {
      at += count;
      return bytes.subarray(at - count, at);
    },
  };
}

function checkedRead(expander: Expander, count: number): Uint8Array {
  const bytes = expander.read(count);
  if (bytes.length < count && expander.isDamaged) throw corrupt();
  return bytes;
}

const lzw: Decompressor = ({ slice }) => {
  const expander = new Expander(slice);
  return (stored) => {
    // Before TIFF 5.0, codes were packed as GIF's are. Both kinds open with a clear code.
    const isOld = stored[0] === 0 && (stored[1] & 1) === 1;
    expander.start({ lzw: isOld ? 'gif' : 'tiff', rootBits: 8 }, [stored]);
    return { read: (count) => checkedRead(expander, count) };
  };
};

const zlib: Decompressor = ({ block, slice }) => {
  const expander = new Expander(slice);
  return (stored) => {
    expander.start('zlib', [stored]);
    return {
      read: (count) => checkedRead(expander, count),
      finish() {
        // Rows that hang over the picture's edge come before the checksum.
        for (let left = block; left > 0 && expander.read(slice).length > 0; ) left -= slice;
        if (!expander.endsSoundly()) throw corrupt();
      },
    };
  };
};

/** For a method that expands a whole block at once. `expand` gives the number of bytes that it made. */
const wholly =
  (expand: (source: Uint8Array, target: Uint8Array) => number): Decompressor =>
  ({ block }) => {
    const target = new Uint8Array(block);
    return (stored) => {
      try {
        return inMemory(target.subarray(0, expand(stored, target)));
      } catch (error) {
        throw error instanceof TruesizeError ? error : corrupt(error);
      }
    };
  };

const GRADUAL: Record<number, Decompressor | undefined> = {
  [COMPRESSION.none]: () => inMemory,
  [COMPRESSION.lzw]: lzw,
  [COMPRESSION.deflate]: zlib,
  [COMPRESSION.oldDeflate]: zlib,
};

const DECOMPRESSORS: Record<number, Decompressor | undefined> = {
  ...GRADUAL,
  [COMPRESSION.packBits]: wholly((source, target) =>
    expandSomeRuns(PACKBITS, new ByteReader(source, 'TIFF'), target),
  ),
  [COMPRESSION.zstandard]: wholly(expandZstandard),
};

export const isLossless = (compression: number): boolean => compression in DECOMPRESSORS;

/** Whether a block is expanded as it is read, and so is never held whole. */
export const isGradual = (compression: number): boolean => compression in GRADUAL;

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

export function decompressorFor(compression: number): Decompressor {
  const decompressor = DECOMPRESSORS[compression];
  if (decompressor) return decompressor;
  throw unsupported(
    'TIFF',
    `pixels compressed by ${OTHER_COMPRESSIONS[compression] ?? `method ${compression}`}`,
  );
}
