import { deflateSync } from 'node:zlib';
import { LAYOUTS } from '../../base/layout.ts';
import type { Raster } from '../../base/raster.ts';
import { writePngChunk } from '../../containers/png-chunks.ts';
import { packIndices } from '../../packing/pack-pixels.ts';
import { rowLength } from '../../packing/pixel-formats.ts';
import type { EncodeSettings } from '../writer.ts';
import { INDEXED_TYPE, pngFile } from './file.ts';

type Pass = readonly [left: number, top: number, across: number, down: number];

const WHOLE: readonly Pass[] = [[0, 0, 1, 1]];
const ADAM7: readonly Pass[] = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

/** Written here because sharp chooses a palette of its own, and cannot be given one. */
export function encodeIndexedPng(
  raster: Raster,
  { layout, density, progressive }: EncodeSettings,
  level?: number,
): Uint8Array {
  const { palette = [] } = raster;
  const { indexBits = 8 } = LAYOUTS[layout];
  const alphas = palette.map((colour) => colour[3]);
  const seeThrough = alphas.slice(0, alphas.findLastIndex((alpha) => alpha < 255) + 1);
  const passes = (progressive ? ADAM7 : WHOLE).map((pass) => scanlines(raster, indexBits, pass));
  const header = {
    ...raster,
    bits: indexBits,
    colourType: INDEXED_TYPE,
    interlaced: progressive,
    density,
  };
  return pngFile(header, deflateSync(Buffer.concat(passes), { level }), [
    writePngChunk('PLTE', Uint8Array.from(palette.flatMap((colour) => colour.slice(0, 3)))),
    ...(seeThrough.length > 0 ? [writePngChunk('tRNS', Uint8Array.from(seeThrough))] : []),
  ]);
}

/** Each row starts with filter type 0, none: differences between indices mean nothing. */
function scanlines(
  { data, width, height }: Raster,
  bits: number,
  [left, top, across, down]: Pass,
): Uint8Array {
  const row = new Uint8Array(Math.max(0, Math.ceil((width - left) / across)));
  const rows = row.length > 0 ? Math.max(0, Math.ceil((height - top) / down)) : 0;
  const stride = 1 + rowLength(row.length, bits);
  const lines = new Uint8Array(rows * stride);
  for (let y = 0; y < rows; y++) {
    const start = (top + y * down) * width + left;
    for (let x = 0; x < row.length; x++) row[x] = data[start + x * across];
    packIndices(row, bits, lines.subarray(y * stride + 1));
  }
  return lines;
}
