import { clamp } from '../../base/clamp.ts';
import type { Raster } from '../../base/raster.ts';
import { isDrawing } from '../../operations/drawing.ts';
import { deflate } from '../compression/deflate.ts';
import { filteredRows, rowBytesOf, unfilteredRows } from './filter.ts';

/**
 * How a picture is compressed. `plain` rows suit drawings and text, whose shapes repeat exactly. `filtered` rows suit
 * gradients. `runs` are filtered rows in which only runs are looked for, which on a photograph is both smaller and
 * several times quicker than a search for repeats that are not there.
 */
export type Method = 'plain' | 'filtered' | 'runs';

/** The rows from `top` up to `bottom` as a method wants them, each after its filter's number. */
export const rowsFor = (method: Method, raster: Raster, top = 0, bottom = raster.height): Uint8Array =>
  (method === 'plain' ? unfilteredRows : filteredRows)(raster, top, bottom);

/** Each level of effort doubles the search. */
export function deflateRows(rows: Uint8Array, raster: Raster, method: Method, level: number): Buffer {
  const rowBytes = rowBytesOf(raster);
  const search = {
    pixelBytes: rowBytes / raster.width,
    rowBytes: rowBytes + 1,
    tries: 2 ** Math.max(0, level - 3),
  };
  return deflate(rows, method === 'runs' ? undefined : search);
}

/** The sample is bands of rows, each tall enough for a line of text to repeat itself. */
const BAND_ROWS = 8;
const SAMPLED_SHARE = 1 / 24;
const LEAST_SAMPLED_BYTES = 40 * 1024;
const MOST_SAMPLED_BYTES = 2 ** 20;
/** Filtered rows that runs shrink to more than this share are noisy, and hold no repeats that are worth a search. */
const NOISY_SHARE = 0.3;
/** A sample misses repeats that lie far apart, so in a picture that has any it must favour filtering this clearly. */
const CLEAR_GAIN = 0.85;
/** With this gain in the sample, plain rows are not worth trying in full. */
const SURE_GAIN = 0.7;
/** If a search for repeats leaves more than this share of what runs do, the picture's detail is a photograph's. */
const PHOTOGRAPHIC_SHARE = 0.95;
const SAMPLE_LEVEL = 6;

function sampledBands(raster: Raster): [top: number, bottom: number][] {
  const { data, height } = raster;
  const wanted = clamp(data.byteLength * SAMPLED_SHARE, LEAST_SAMPLED_BYTES, MOST_SAMPLED_BYTES);
  const count = Math.ceil(wanted / (BAND_ROWS * rowBytesOf(raster)));
  if (count * BAND_ROWS >= height) return [[0, height]];
  return Array.from({ length: count }, (_, i) => {
    const top = Math.floor(((i + 0.5) * height) / count - BAND_ROWS / 2);
    return [top, top + BAND_ROWS];
  });
}

/** Judges by a sample of the rows. Where that leaves doubt it gives two methods, which must both be tried in full. */
export function likelyMethods(raster: Raster): Method[] {
  const bands = sampledBands(raster);
  const [plainRows, rows] = (['plain', 'filtered'] as const).map((method) =>
    Buffer.concat(bands.map((band) => rowsFor(method, raster, ...band))),
  );
  const sizeBy = (method: Method) =>
    deflateRows(method === 'plain' ? plainRows : rows, raster, method, SAMPLE_LEVEL).length;
  const [plain, runs] = [sizeBy('plain'), sizeBy('runs')];
  if (runs > NOISY_SHARE * rows.length && runs < plain && !isDrawing(raster)) return ['runs'];
  // A search for repeats seldom leaves less than two thirds of what runs do.
  if (runs > 1.5 * CLEAR_GAIN * plain) return ['plain'];
  const filtered = sizeBy('filtered');
  if (Math.min(runs, filtered) >= CLEAR_GAIN * plain) return ['plain'];
  if (filtered <= PHOTOGRAPHIC_SHARE * runs) return ['plain', 'filtered'];
  return runs < SURE_GAIN * plain || !isDrawing(raster) ? ['runs'] : ['plain', 'runs'];
}
