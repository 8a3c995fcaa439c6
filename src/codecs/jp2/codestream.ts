import { damaged, TruesizeError, unsupported } from '../../base/errors.ts';
import type { Size } from '../../base/raster.ts';
import { uint16s } from '../../bytes/big-endian.ts';
import { ByteReader } from '../../bytes/byte-reader.ts';

// The marker structure of a JPEG 2000 codestream: ISO/IEC 15444-1, annex A.

export const FORMAT = 'JPEG 2000';
export const CODESTREAM_SIGNATURE = '\xff\x4f\xff\x51';

export const MARKER = {
  startOfCodestream: 0xff4f,
  size: 0xff51,
  coding: 0xff52,
  componentCoding: 0xff53,
  quantisation: 0xff5c,
  componentQuantisation: 0xff5d,
  packedHeaders: 0xff60,
  startOfTile: 0xff90,
  startOfData: 0xff93,
  end: 0xffd9,
} as const;

/** Where the grid's numbers start in a codestream. */
export const GRID_OFFSET = 8;

/** Where the components' descriptions, of three bytes each, start in the size segment's data. */
export const COMPONENT_LIST_OFFSET = 36;

/** All components are decoded even where few are shown, so their number multiplies the work. */
const MAX_COMPONENTS = 16;
const MAX_BITS = 16;
export const TILE_HEADER_BYTES = 12;
const MAX_TILE_PARTS = 2 ** 20;

export interface Component extends Size {
  readonly bits: number;
  /** The spacing of its samples on the reference grid. */
  readonly stepX: number;
  readonly stepY: number;
}

export interface Codestream {
  readonly bytes: Buffer;
  /** The reference grid's image area, which is the size of a component that is not subsampled. */
  readonly area: Size;
  readonly components: readonly Component[];
  readonly tiles: number;
  readonly tileHeight: number;
  /** The size segment's eight numbers: the image's far corner and near one, then the tiles' size and origin. */
  readonly grid: readonly number[];
}

function readComponent(reader: ByteReader, [right, bottom, left, top]: readonly number[]): Component {
  const [bits, stepX, stepY] = [(reader.u8() & 0x7f) + 1, reader.u8(), reader.u8()];
  const width = Math.ceil(right / stepX) - Math.ceil(left / stepX);
  const height = Math.ceil(bottom / stepY) - Math.ceil(top / stepY);
  if (!(width > 0 && height > 0)) throw damaged(FORMAT, 'a component has no samples');
  if (bits > MAX_BITS) throw unsupported(FORMAT, `samples of ${bits} bits`);
  return { bits, stepX, stepY, width, height };
}

export function readCodestream(bytes: Buffer): Codestream {
  const reader = new ByteReader(bytes, FORMAT);
  if (reader.latin1(4) !== CODESTREAM_SIGNATURE) throw damaged(FORMAT, 'its codestream has no header');
  reader.seek(GRID_OFFSET);
  const grid = Array.from({ length: 8 }, () => reader.u32());
  const [right, bottom, left, top, tileWidth, tileHeight, tileLeft, tileTop] = grid;
  if (tileLeft > left || tileTop > top || tileLeft + tileWidth <= left || tileTop + tileHeight <= top) {
    throw damaged(FORMAT, 'its first tile lies outside the image');
  }
  const length = reader.u16();
  if (length === 0) throw damaged(FORMAT, 'it has no components');
  if (length > MAX_COMPONENTS) {
    const message = `The ${FORMAT} file has ${length} components; the limit is ${MAX_COMPONENTS}.`;
    throw new TruesizeError('too_costly', message);
  }
  return {
    bytes,
    grid,
    tileHeight,
    area: { width: right - left, height: bottom - top },
    components: Array.from({ length }, () => readComponent(reader, grid)),
    tiles: Math.ceil((right - tileLeft) / tileWidth) * Math.ceil((bottom - tileTop) / tileHeight),
  };
}

/** The data of each marker segment in the main header, and a reader that stands at the first tile. */
export function readMainHeader(bytes: Buffer): { segments: Map<number, Buffer>; rest: ByteReader } {
  const reader = new ByteReader(bytes, FORMAT).skip(2);
  const segments = new Map<number, Buffer>();
  for (let marker = reader.u16(); marker !== MARKER.startOfTile; marker = reader.u16()) {
    segments.set(marker, reader.bytes(reader.u16() - 2));
  }
  return { segments, rest: reader.seek(reader.position - 2) };
}

interface TilePart {
  readonly tile: number;
  /** From its start-of-tile marker on. */
  readonly bytes: Buffer;
}

/** Checks that all are there: the decoder leaves missing tiles blank, and blurs partial ones, without an error. */
export function readTileParts({ bytes, tiles }: Codestream): TilePart[] {
  const { rest } = readMainHeader(bytes);
  const parts: TilePart[] = [];
  const due = new Map<number, number>();
  while (rest.remaining >= TILE_HEADER_BYTES && rest.u16() === MARKER.startOfTile) {
    const start = rest.position - 2;
    const tile = rest.skip(2).u16();
    const stated = rest.u32();
    const part = rest.u8();
    const count = rest.u8();
    if (tile >= tiles || parts.length >= MAX_TILE_PARTS) throw damaged(FORMAT, 'it has too many tiles');
    due.set(tile, count > 0 ? count - part - 1 : (due.get(tile) ?? 0) - 1);
    // A length of zero means "up to the end marker".
    const length = stated || bytes.lastIndexOf(uint16s(MARKER.end)) - start;
    parts.push({ tile, bytes: bytes.subarray(start, rest.skip(length - TILE_HEADER_BYTES).position) });
  }
  if (due.size !== tiles || [...due.values()].some((left) => left > 0)) {
    throw damaged(FORMAT, 'it is cut short, or some of its tiles are missing');
  }
  return parts;
}

export const isSubsampled = ({ stepX, stepY }: Component): boolean => stepX * stepY > 1;
