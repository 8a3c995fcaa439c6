import { ByteReader } from '../../bytes/byte-reader.ts';
import { checkCount } from '../../bytes/count.ts';
import { FORMAT, type PictFile } from './header.ts';
import { type PixMap, readPixMap, takeRows } from './pixmap.ts';
import { readTransform } from './quicktime.ts';

/** From Inside Macintosh: Imaging With QuickDraw, appendix A. */
export const OP = {
  clip: 0x01,
  backPattern: 0x02,
  font: 0x03,
  face: 0x04,
  textMode: 0x05,
  penSize: 0x07,
  penMode: 0x08,
  penPattern: 0x09,
  fillPattern: 0x0a,
  ovalSize: 0x0b,
  origin: 0x0c,
  textSize: 0x0d,
  oldForeColour: 0x0e,
  oldBackColour: 0x0f,
  textRatio: 0x10,
  backPixels: 0x12,
  penPixels: 0x13,
  fillPixels: 0x14,
  foreColour: 0x1a,
  backColour: 0x1b,
  highlightMode: 0x1c,
  operandColour: 0x1f,
  line: 0x20,
  lineFrom: 0x21,
  shortLine: 0x22,
  shortLineFrom: 0x23,
  text: 0x28,
  textRight: 0x29,
  textDown: 0x2a,
  textRightAndDown: 0x2b,
  fontName: 0x2c,
  /** Each kind of shape has 16 opcodes: 8 with its data, then 8 that use the last data again. */
  rect: 0x30,
  roundRect: 0x40,
  oval: 0x50,
  arc: 0x60,
  polygon: 0x70,
  region: 0x80,
  /** Each of these three is followed by its twin with a mask region. */
  plainBits: 0x90,
  packedBits: 0x98,
  directBits: 0x9a,
  shortComment: 0xa0,
  longComment: 0xa1,
  end: 0xff,
  compressedQuickTime: 0x8200,
  uncompressedQuickTime: 0x8201,
} as const;

export const SAME_SHAPE = 8;

/** Data sizes of the opcodes below 0x24. */
const SIZES = [
  0, 0, 8, 2, 1, 2, 4, 4, 2, 8, 8, 4, 4, 2, 4, 4, 8, 1, 0, 0, 0, 2, 2, 0, 0, 0, 6, 6, 0, 6, 0, 6, 8, 4, 6, 2,
];

/** Sizes of the position before each text opcode's string. */
const TEXT_POSITION_SIZES = [4, 1, 1, 2];

const BITS_KINDS: Record<number, 'plain' | 'packed' | 'direct' | undefined> = {
  [OP.plainBits]: 'plain',
  [OP.packedBits]: 'packed',
  [OP.directBits]: 'direct',
};

/** A pixel pattern that is one colour for QuickDraw to dither, and so has no pixel map. */
const DITHER_PATTERN = 2;

/** Two rectangles and a transfer mode. */
const PLACEMENT_SIZE = 18;

/**
 * QuickTime sets a pen of this height before its notice "QuickTime and a decompressor are needed". The pen's width is
 * the notice's length in bytes.
 */
const NOTICE_MARK = 0xae;

/** The number is limited because an operation can be one byte long, and the list is read three times. */
const MAX_OPERATIONS = 2 ** 19;

export interface Operation {
  readonly code: number;
  /** The opcode's data, less its length field and any pixel map. */
  readonly body: ByteReader;
  readonly pixels?: { readonly map: PixMap; readonly rows: Buffer };
}

/** Polygons and regions start with their size, which counts itself. */
export const takeSized = (reader: ByteReader): ByteReader => reader.section(reader.u16() - 2);

/** Reserved opcodes have sizes too, so that old readers can step over new ones. */
function takeBody(code: number, reader: ByteReader): ByteReader {
  if (code === OP.clip) return takeSized(reader);
  if (code < SIZES.length) return reader.section(SIZES[code]);
  if (code >= OP.text && code <= OP.textRightAndDown) {
    const position = TEXT_POSITION_SIZES[code - OP.text];
    return reader.section(position + 1 + (reader.data[reader.position + position] ?? 0));
  }
  if (code < OP.rect) return reader.section(reader.u16());
  if (code < OP.polygon) return reader.section((code & SAME_SHAPE ? 0 : 8) + (code >= OP.arc ? 4 : 0));
  if (code < OP.plainBits) return code & SAME_SHAPE ? reader.section(0) : takeSized(reader);
  if (code === OP.shortComment) return reader.section(2);
  if (code === OP.longComment) {
    const start = reader.position;
    const length = reader.skip(2).u16();
    return reader.seek(start).section(4 + length);
  }
  if (code < 0xb0) return reader.section(reader.u16());
  if (code < 0xd0 || (code >= 0x8000 && code < 0x8100)) return reader.section(0);
  return reader.section(code < 0x100 || code >= 0x8100 ? reader.u32() : (code >> 8) * 2);
}

function readOperation(code: number, reader: ByteReader): Operation {
  const kind = BITS_KINDS[code & ~1];
  if (kind) {
    // Direct pixels start with the field that held their address in memory.
    const map = readPixMap(reader.skip(kind === 'direct' ? 4 : 0), kind);
    const maskSize =
      code & 1 ? new ByteReader(reader.data, FORMAT).seek(reader.position + PLACEMENT_SIZE).u16() : 0;
    return {
      code,
      body: reader.section(PLACEMENT_SIZE + maskSize),
      pixels: { map, rows: takeRows(reader, map) },
    };
  }
  if (code < OP.backPixels || code > OP.fillPixels) return { code, body: takeBody(code, reader) };
  // The type is followed by a one-bit pattern for old screens.
  const type = reader.u16();
  if (type === DITHER_PATTERN) return { code, body: reader.skip(8).section(6) };
  const body = reader.section(8);
  if (type === 0)
    return { code: [OP.backPattern, OP.penPattern, OP.fillPattern][code - OP.backPixels], body };
  const map = readPixMap(reader, 'packed');
  return { code, body, pixels: { map, rows: takeRows(reader, map) } };
}

/** A picture's operations up to its end mark, without those that only stand in for a QuickTime picture. */
export function* operations({ version, opcodes }: PictFile): Generator<Operation> {
  const reader = new ByteReader(opcodes, FORMAT);
  for (let previous = 0, count = 0; ; ) {
    const code = version === 1 ? reader.u8() : reader.skip(reader.position % 2).u16();
    if (code === OP.end) return;
    if (code === 0) continue;
    checkCount(FORMAT, ++count, MAX_OPERATIONS, 'operations');
    if (code === OP.uncompressedQuickTime) {
      // This only wraps an ordinary bitmap opcode, which is read next.
      readTransform(reader.skip(4));
      continue;
    }
    const operation = readOperation(code, reader);
    const afterQuickTime = previous === OP.compressedQuickTime;
    previous = code;
    if (afterQuickTime && code === OP.penSize && operation.body.data.readUInt16BE() === NOTICE_MARK) {
      reader.skip(operation.body.data.readUInt16BE(2));
    } else {
      yield operation;
    }
  }
}
