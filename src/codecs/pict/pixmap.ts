import { damaged } from '../../base/errors.ts';
import type { Colour, Raster } from '../../base/raster.ts';
import { ByteReader } from '../../bytes/byte-reader.ts';
import { PACKBITS, PACKBITS_BEST_RATIO } from '../../packing/packbits.ts';
import {
  bytePixels,
  indexedPixels,
  MASKS_555,
  maskedPixels,
  type PixelFormat,
  rowLength,
  unpackRows,
  WHITE_THEN_BLACK,
} from '../../packing/pixel-formats.ts';
import { expandSomeRuns } from '../../packing/runs.ts';
import { readColourTable } from '../qtif/colour-table.ts';
import { fillUnusedAlpha } from '../qtif/compressors.ts';
import { checkRoom, checkSize } from '../shared/sizes.ts';
import { FORMAT } from './header.ts';
import { type Rect, readRect, sizeOf } from './rect.ts';

/** Set in the row length of a colour pixel map, which has more fields than a one-bit bitmap. */
export const PIXMAP_FLAG = 0x8000;

export const PACK_TYPE = { usual: 0, none: 1, dropPadding: 2, words: 3, planes: 4 } as const;

/** Shorter rows are never packed. */
export const SHORTEST_PACKED_ROW = 8;

export interface PixMap {
  readonly bounds: Rect;
  readonly rowBytes: number;
  readonly bits: number;
  /** 4 where direct pixels have alpha. */
  readonly components: number;
  readonly packing: 'none' | 'dropPadding' | 'runs';
  readonly palette?: readonly Colour[];
}

/** `kind` is the opcode's: plain or packed rows of indices, or direct colours. */
export function readPixMap(reader: ByteReader, kind: 'plain' | 'packed' | 'direct'): PixMap {
  const [flagged, bounds] = [reader.u16(), readRect(reader)];
  const rowBytes = flagged & ~PIXMAP_FLAG;
  const colour = kind === 'direct' || flagged >= PIXMAP_FLAG;
  const fields = colour ? reader.section(36) : undefined;
  const packType = fields?.skip(2).u16();
  const [bits, components] = fields ? [fields.skip(14).u16(), fields.u16()] : [1, 1];
  if (!(kind === 'direct' ? [16, 32] : [1, 2, 4, 8]).includes(bits)) {
    throw damaged(FORMAT, `a bitmap has ${bits} bits a pixel`);
  }
  const plain =
    kind === 'plain' || rowBytes < SHORTEST_PACKED_ROW || (kind === 'direct' && packType === PACK_TYPE.none);
  const packing = plain ? 'none' : bits === 32 && packType === PACK_TYPE.dropPadding ? 'dropPadding' : 'runs';
  const map = { bounds, rowBytes, bits, components, packing } as const;
  checkSize(FORMAT, sizeOf(bounds));
  if (rowBytes < rowLength(sizeOf(bounds).width, bits === 32 && packing === 'runs' ? 24 : bits)) {
    throw damaged(FORMAT, "a bitmap's rows are shorter than its width");
  }
  return kind === 'direct' ? map : { ...map, palette: colour ? readColourTable(reader) : WHITE_THEN_BLACK };
}

/**
 * A packed row's size takes two bytes if the row is over 250 bytes long. Some programs put that limit at 200, or leave
 * out each pixel's spare byte when they measure the row. For rows in this range we go by the first byte, since no row
 * packs into a single byte.
 */
export const DISPUTED_ROWS = { above: 200, below: 400 } as const;

function storedLength(reader: ByteReader, { packing, rowBytes }: PixMap): number {
  if (packing !== 'runs') return packing === 'none' ? rowBytes : Math.floor(rowBytes / 4) * 3;
  const wide =
    rowBytes >= DISPUTED_ROWS.below || (rowBytes > DISPUTED_ROWS.above && reader.data[reader.position] <= 1);
  return wide ? reader.u16() : reader.u8();
}

/** Steps over a pixel map's rows, and gives them. */
export function takeRows(reader: ByteReader, map: PixMap): Buffer {
  const start = reader.position;
  for (let y = map.bounds.top; y < map.bounds.bottom; y++) reader.skip(storedLength(reader, map));
  return reader.data.subarray(start, reader.position);
}

export const hasAlphaPlane = ({ bits, components, packing }: PixMap): boolean =>
  bits === 32 && components === 4 && packing !== 'dropPadding';

/** A packed row of 32-bit pixels is a plane of each component in turn, alpha first. */
function planarPixels(map: PixMap): PixelFormat {
  const channels = hasAlphaPlane(map) ? 4 : 3;
  const { width } = sizeOf(map.bounds);
  const formatFor = (stride: number) =>
    bytePixels(
      1,
      (channels === 4 ? [1, 2, 3, 0] : [0, 1, 2]).map((plane) => plane * stride),
    );
  // QuickDraw's planes are as wide as the bounds; a few programs' take in the row's padding.
  const [exact, padded] = [formatFor(width), formatFor(map.rowBytes >> 2)];
  const paddedLength = map.rowBytes >> 2 > width ? (map.rowBytes >> 2) * channels : 0;
  return {
    ...exact,
    bits: channels * 8,
    unpack: (row, target) => (row.length === paddedLength ? padded : exact).unpack(row, target),
  };
}

function formatOf(map: PixMap): PixelFormat {
  if (map.palette) return indexedPixels(map.bits, map.palette, 3);
  if (map.bits === 16) return maskedPixels(16, MASKS_555, 'big');
  if (map.packing === 'runs') return planarPixels(map);
  if (map.packing === 'dropPadding') return bytePixels(3, [0, 1, 2]);
  return bytePixels(4, hasAlphaPlane(map) ? [1, 2, 3, 0] : [1, 2, 3]);
}

/** Gives 8-bit RGB or RGBA. */
export function decodePixMap(map: PixMap, rows: Buffer): Raster {
  const size = sizeOf(map.bounds);
  const format = formatOf(map);
  const reader = new ByteReader(rows, FORMAT);
  const needed = rowLength(size.width, format.bits);
  const unit = map.bits === 16 ? 2 : 1;
  checkRoom(reader, (needed * size.height) / (PACKBITS_BEST_RATIO * unit));
  const expanded = new Uint8Array(Math.max(needed, map.rowBytes));
  const raster = unpackRows(size, format, () => {
    const stored = reader.section(storedLength(reader, map));
    if (map.packing !== 'runs') return stored.data;
    const length = expandSomeRuns(PACKBITS, stored, expanded, { unit, loose: true });
    if (length < needed) throw damaged(FORMAT, 'a row of a bitmap is cut short');
    return expanded.subarray(0, length);
  });
  fillUnusedAlpha(raster);
  return raster;
}
