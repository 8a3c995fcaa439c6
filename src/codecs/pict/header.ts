import { damaged } from '../../base/errors.ts';
import { ByteReader, hasText } from '../../bytes/byte-reader.ts';
import { withoutMacBinary } from '../../containers/macbinary.ts';
import type { Density } from '../../metadata/blocks.ts';
import { SCREEN_DENSITY } from '../../metadata/density.ts';
import { readResolution } from '../qtif/description.ts';
import { isEmpty, type Rect, readRect } from './rect.ts';

export const FORMAT = 'PICT';

/** Files start with this much for their application's own use. Resources and the clipboard do not. */
export const PREAMBLE_SIZE = 512;

/** The version follows an obsolete length and the frame. */
const VERSION_AT = 10;
export const VERSION_2 = '\0\x11\x02\xff';
const VERSION_1 = '\x11\x01';

/** The header opcode, with the version number that gives the picture a resolution of its own. */
export const EXTENDED_HEADER = '\x0c\0\xff\xfe';

/** Version 1's mark is too short to go by alone. Its pictures open with a clip, a comment or a bitmap. */
const VERSION_1_OPENINGS = ['\x01\0', '\xa0\0', '\xa1\0', '\x90\0', '\x91\0', '\x98\0', '\x98\x01', '\x99\0'];

export interface PictFile {
  readonly version: 1 | 2;
  /** In the coordinates that the opcodes use, where a unit is a pixel. */
  readonly frame: Rect;
  readonly density: Density;
  readonly opcodes: Buffer;
}

function versionAt(bytes: Buffer, start: number): 1 | 2 | undefined {
  if (hasText(bytes, start + VERSION_AT, VERSION_2)) return 2;
  const first = VERSION_1_OPENINGS.some((opening) => hasText(bytes, start + VERSION_AT, VERSION_1 + opening));
  return first ? 1 : undefined;
}

function locate(bytes: Buffer): { version: 1 | 2; data: Buffer } | undefined {
  const fork = withoutMacBinary(bytes, FORMAT);
  for (const start of [PREAMBLE_SIZE, 0]) {
    const version = versionAt(fork, start);
    if (version) return { version, data: fork.subarray(start) };
  }
  return undefined;
}

export const looksLikePict = (bytes: Buffer): boolean => locate(bytes) !== undefined;

export function readPictFile(bytes: Buffer): PictFile {
  const found = locate(bytes);
  if (!found) throw damaged(FORMAT, 'it has no version mark');
  const { version, data } = found;
  const reader = new ByteReader(data, FORMAT);
  const frame = readRect(reader.skip(2));
  const opcodes = data.subarray(VERSION_AT + (version === 1 ? VERSION_1 : VERSION_2).length);
  if (version === 2 && hasText(opcodes, 0, EXTENDED_HEADER)) {
    const density = readResolution(reader.skip(VERSION_2.length + EXTENDED_HEADER.length + 2));
    const native = readRect(reader);
    if (!isEmpty(native)) return { version, frame: native, density: density ?? SCREEN_DENSITY, opcodes };
  }
  return { version, frame, density: SCREEN_DENSITY, opcodes };
}
