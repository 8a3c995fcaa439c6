import { bytesOf, createRaster, type Raster, type Size } from '../base/raster.ts';
import { inksToSrgb } from './to-srgb.ts';

// Little CMS takes several times as long to prepare a press's profile as the rest of a job does, and sharp cannot keep
// what it has prepared. A site's pictures share a few profiles, so each is sampled once, about as finely as Little CMS does.

/** The levels between two nodes. It divides 255, so that the nodes lie on whole levels. */
const STEP = 15;
const NODES = 255 / STEP + 1;
/** How far apart in the table the nodes of each ink lie. */
const STRIDES = [NODES ** 3, NODES ** 2, NODES, 1];
const MOST_TABLES = 3;

/** Each node's red, green and blue, from the low byte up. The newest table comes first. */
const tables: { readonly profile: Buffer; readonly colours: Int32Array }[] = [];

async function sampled(icc?: Uint8Array): Promise<Int32Array> {
  const data = new Uint8Array(4 * NODES ** 4);
  for (let i = 0; i < data.length; i++) data[i] = STEP * (Math.floor((i >> 2) / STRIDES[i & 3]) % NODES);
  const { data: rgb } = await inksToSrgb(
    { data, width: NODES ** 2, height: NODES ** 2, model: 'cmyk', alpha: false },
    icc,
  );
  return new Int32Array(NODES ** 4).map(
    (_, i) => rgb[3 * i] | (rgb[3 * i + 1] << 8) | (rgb[3 * i + 2] << 16),
  );
}

async function tableFor(icc?: Uint8Array): Promise<Int32Array> {
  const profile = bytesOf(icc ?? new Uint8Array());
  const known = tables.find((table) => table.profile.equals(profile));
  if (known) return known.colours;
  const colours = await sampled(icc);
  // The profile may be a view of a job's file, which is freed when the job ends.
  tables.unshift({ profile: Buffer.from(profile), colours });
  tables.splice(MOST_TABLES);
  return colours;
}

/** For each level of each ink: the node below it, and how far past that node it lies, above 16 bits that hold the stride. */
const CELLS = new Int32Array(4 * 256).map(
  (_, i) => Math.min(NODES - 2, Math.floor((i & 255) / STEP)) * STRIDES[i >> 8],
);
const WAYS = CELLS.map((cell, i) => (((i & 255) - (STEP * cell) / STRIDES[i >> 8]) << 16) | STRIDES[i >> 8]);

/** The level for each weighted sum. */
const LEVELS = new Uint8Array(255 * STEP + 1).map((_, sum) => Math.round(sum / STEP));

/** These take no branch, which a photograph would make unpredictable. */
const lesser = (a: number, b: number): number => b + ((a - b) & ((a - b) >> 31));
const greater = (a: number, b: number): number => a + b - lesser(a, b);

/** Goes from the node below a colour to the one above, an ink at a time and the furthest first, and mixes the five nodes. */
function interpolate(inks: Uint8Array, colours: Int32Array, rgb: Uint8Array): void {
  for (let from = 0, to = 0; from < inks.length; from += 4, to += 3) {
    const c = inks[from];
    const m = 256 + inks[from + 1];
    const y = 512 + inks[from + 2];
    const k = 768 + inks[from + 3];
    const highs = greater(WAYS[c], WAYS[m]);
    const otherHighs = greater(WAYS[y], WAYS[k]);
    const lows = WAYS[c] + WAYS[m] - highs;
    const otherLows = WAYS[y] + WAYS[k] - otherHighs;
    const first = greater(highs, otherHighs);
    const fourth = lesser(lows, otherLows);
    const second = greater(highs + otherHighs - first, lows + otherLows - fourth);
    const third = highs + otherHighs + lows + otherLows - first - second - fourth;

    let node = CELLS[c] + CELLS[m] + CELLS[y] + CELLS[k];
    let redAndBlue = 0;
    let green = 0;
    for (let place = 0, left = STEP; place < 5; place++) {
      const way = place === 0 ? first : place === 1 ? second : place === 2 ? third : place === 3 ? fourth : 0;
      const weight = left - (way >> 16);
      const colour = colours[node];
      redAndBlue += Math.imul(weight, colour & 0xff00ff);
      green += Math.imul(weight, (colour >> 8) & 255);
      node += way & 0xffff;
      left -= weight;
    }
    rgb[to] = LEVELS[redAndBlue & 0xffff];
    rgb[to + 1] = LEVELS[green];
    rgb[to + 2] = LEVELS[redAndBlue >> 16];
  }
}

/** Converts four inks of 8 bits to sRGB, through a table of the profile that later jobs use again. */
export async function inksByTable(inks: Uint8Array, size: Size, icc?: Uint8Array): Promise<Raster> {
  const result = createRaster(size, 3, 'uint8');
  interpolate(inks, await tableFor(icc), result.data as Uint8Array);
  return result;
}
