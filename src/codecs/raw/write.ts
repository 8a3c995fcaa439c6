import { LAYOUTS, type Layout } from '../../base/layout.ts';
import { bytesOf, type Raster, type Size } from '../../base/raster.ts';
import { luma } from '../../operations/convert.ts';
import { packHighColour, packIndices } from '../../packing/pack-pixels.ts';
import { rowLength, rowOf } from '../../packing/pixel-formats.ts';

/** There is no place for a palette, so each index becomes its entry's grey. Rows are padded to whole bytes. */
function packGreys(raster: Raster, bits: number): Uint8Array {
  const levels = (raster.palette ?? []).map(([r, g, b]) =>
    Math.round((luma(r, g, b) * (2 ** bits - 1)) / 255),
  );
  const pitch = rowLength(raster.width, bits);
  const packed = new Uint8Array(pitch * raster.height);
  for (let y = 0; y < raster.height; y++) {
    packIndices(
      rowOf(raster, y).map((index) => levels[index]),
      bits,
      packed.subarray(y * pitch),
    );
  }
  return packed;
}

export function writeRaw(raster: Raster, layout: Layout): Uint8Array {
  const { indexBits, packedBits } = LAYOUTS[layout];
  if (indexBits) return packGreys(raster, indexBits);
  if (!packedBits) return bytesOf(raster.data);
  const words = new Uint8Array(raster.width * raster.height * 2);
  packHighColour(raster.data, packedBits[1], words);
  return words;
}

/** The value of `raw=` that reads a written file back. */
export function describeRaw({ width, height }: Size, layout: Layout): string {
  const { channels, type, indexBits, packedBits } = LAYOUTS[layout];
  const samples = `${['grey', 'greya', 'rgb', 'rgba'][channels - 1]},${type}`;
  return `${width}x${height},${indexBits ? `grey${indexBits}` : packedBits ? layout : samples}`;
}
