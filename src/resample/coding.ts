import { SAMPLE_TYPES, type SampleType } from '../base/raster.ts';
import type { Address } from '../base/wasm.ts';
import type { Loops } from './engine.ts';

/** How samples are stored, and how they are to be filtered. */
export interface Coding {
  readonly type: SampleType;
  readonly linear: boolean;
  readonly weighted: boolean;
}

/** Turns `count` stored samples into floats that are ready to be filtered. */
export function loadRow(
  loops: Loops,
  { type, linear, weighted }: Coding,
  channels: number,
  from: Address,
  to: Address,
  count: number,
): void {
  (type === 'uint8' ? loops.loadBytes : type === 'uint16' ? loops.loadWords : loops.loadFloats)(
    from,
    to,
    count,
  );
  if (linear) loops.decodeSrgb(to, count, weighted ? channels : 0);
  if (weighted) loops.premultiply(to, count, channels);
}

/** Converts a row of floats back to output samples. Gives their address, which is `spare`, or `row` itself for floats. */
export function finishRow(
  loops: Loops,
  { type, linear, weighted }: Coding,
  channels: number,
  row: Address,
  spare: Address,
  count: number,
): Address {
  const alphaEvery = weighted ? channels : 0;
  // Where alpha rounds to zero, the colour would only be a ratio of rounding errors.
  const faintest = type === 'float32' ? 0 : 0.49 / SAMPLE_TYPES[type].max;
  const byTable = linear && type === 'uint8' && !weighted;
  if (weighted) loops.unpremultiply(row, count, alphaEvery, faintest);
  if (linear && !byTable) loops.encodeSrgb(row, count, alphaEvery);
  if (type === 'uint8') (byTable ? loops.storeCodedBytes : loops.storeBytes)(row, spare, count);
  if (type === 'uint16') loops.storeWords(row, spare, count);
  return type === 'float32' ? row : spare;
}
