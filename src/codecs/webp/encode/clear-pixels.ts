import { clamp } from '../../../base/clamp.ts';
import type { Raster, Size } from '../../../base/raster.ts';
import { areaOf, createRaster } from '../../../base/raster.ts';
import { MACROBLOCK } from '../tables.ts';

// The colour under a clear pixel is never seen, but it costs bits, and a decoder blends its chroma into its neighbours.

/** Pixels are averaged in squares of this side, which is that of a transform. */
const CELL = 4;

/** For each cell of a grid: sums of red, green and blue over its visible pixels, and their number. */
interface Grid extends Size {
  readonly sums: Float32Array;
}

const gridOf = ({ width, height }: Size, side: number): Grid => {
  const size = { width: Math.ceil(width / side), height: Math.ceil(height / side) };
  return { ...size, sums: new Float32Array(4 * areaOf(size)) };
};

function visibleSums({ data, width, height }: Raster): Grid {
  const grid = gridOf({ width, height }, CELL);
  const { sums } = grid;
  for (let y = 0, i = 0; y < height; y++) {
    const row = 4 * grid.width * Math.floor(y / CELL);
    for (let x = 0; x < width; x++, i += 4) {
      if (data[i + 3] === 0) continue;
      const cell = row + 4 * Math.floor(x / CELL);
      sums[cell] += data[i];
      sums[cell + 1] += data[i + 1];
      sums[cell + 2] += data[i + 2];
      sums[cell + 3]++;
    }
  }
  return grid;
}

/** Gives each cell with no visible pixel the sums of the smallest square around it that has one. */
function spread(grid: Grid): void {
  if (areaOf(grid) === 1) return;
  const coarse = gridOf(grid, 2);
  function eachCell(visit: (own: number, parent: number) => void): void {
    for (let y = 0; y < grid.height; y++)
      for (let x = 0; x < grid.width; x++)
        visit(4 * (y * grid.width + x), 4 * ((y >> 1) * coarse.width + (x >> 1)));
  }
  eachCell((own, parent) => {
    for (let c = 0; c < 4; c++) coarse.sums[parent + c] += grid.sums[own + c];
  });
  spread(coarse);
  eachCell((own, parent) => {
    if (grid.sums[own + 3] === 0) for (let c = 0; c < 4; c++) grid.sums[own + c] = coarse.sums[parent + c];
  });
}

/** A macroblock is hidden if it has no visible cell, and none next to it, into which its chroma would be blended. */
function hiddenMacroblocks({ width, height, sums }: Grid): Uint8Array {
  const cells = MACROBLOCK / CELL;
  const across = Math.ceil(width / cells);
  const hidden = new Uint8Array(across * Math.ceil(height / cells)).fill(1);
  const macroblockOf = (cell: number, count: number) => Math.floor(clamp(cell, 0, count - 1) / cells);
  for (let y = 0; y < height; y++) {
    const [above, below] = [y - 1, y + 1].map((row) => across * macroblockOf(row, height));
    for (let x = 0; x < width; x++) {
      if (sums[4 * (y * width + x) + 3] === 0) continue;
      const left = macroblockOf(x - 1, width);
      const right = macroblockOf(x + 1, width);
      hidden[above + left] = hidden[above + right] = hidden[below + left] = hidden[below + right] = 0;
    }
  }
  return hidden;
}

/** The colours of an RGBA picture, with those of visible pixels continued under the clear ones. */
export function visibleColours(raster: Raster): { colours: Raster; hidden: Uint8Array } {
  const { data: from, width, height } = raster;
  const grid = visibleSums(raster);
  const hidden = hiddenMacroblocks(grid);
  spread(grid);
  const means = new Uint8ClampedArray(grid.sums.length);
  for (let i = 0; i < means.length; i++) means[i] = grid.sums[i] / grid.sums[i | 3];
  const colours = createRaster(raster, 3, 'uint8');
  const to = colours.data;
  for (let y = 0, i = 0, o = 0; y < height; y++) {
    const row = 4 * grid.width * Math.floor(y / CELL);
    for (let x = 0; x < width; x++, i += 4, o += 3) {
      if (from[i + 3] === 0) {
        const cell = row + 4 * Math.floor(x / CELL);
        to[o] = means[cell];
        to[o + 1] = means[cell + 1];
        to[o + 2] = means[cell + 2];
      } else {
        to[o] = from[i];
        to[o + 1] = from[i + 1];
        to[o + 2] = from[i + 2];
      }
    }
  }
  return { colours, hidden };
}
