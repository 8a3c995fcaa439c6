import { type Channels, createRaster, type Raster, type Samples } from '../../base/raster.ts';
import { type Address, type Arena, wasmModule } from '../../base/wasm.ts';

// The SIMD forms of the operations on single pixels. They serve 8-bit pictures, which nearly all are. Each operation keeps
// a plain loop for the other depths, which states the same arithmetic.

interface PixelLoops {
  /** `matrix` has four floats for what each channel adds to those of the result, and four more that are always added. */
  mix(from: Address, to: Address, count: number, channels: number, toChannels: number, matrix: Address): void;
  /** Each channel has a table of 256 bytes. */
  lookUp(from: Address, to: Address, count: number, channels: number, tables: Address): void;
  unsharp(from: Address, soft: Address, to: Address, samples: number): void;
  /** `layer` has the base's colour channels and an alpha. */
  blend(base: Address, layer: Address, to: Address, count: number, channels: number, opacity: number): void;
}

const openArena = wasmModule<PixelLoops>(new URL('./loops.wasm', import.meta.url));

/** Pixels go through the loops this many at a time. */
const PIECE = 8192;
/** The loops may run this many bytes past a piece's end. */
const OVERRUN = 16;

export const hasEightBits = (samples: Samples): samples is Uint8Array => samples instanceof Uint8Array;

/** Takes `count` pixels of each input through `loop`, and stores what it makes in `result`, which may be an input. */
function inPieces(
  arena: Arena<PixelLoops>,
  count: number,
  inputs: readonly Samples[],
  result: Samples,
  loop: (from: readonly Address[], to: Address, count: number) => void,
): void {
  const [to, ...from] = [result, ...inputs].map(() => arena.allocate(4 * Math.min(count, PIECE) + OVERRUN));
  const channels = result.length / count;
  for (let start = 0; start < count; start += PIECE) {
    const end = Math.min(count, start + PIECE);
    for (const [i, input] of inputs.entries())
      arena.bytes.set(input.subarray((input.length / count) * start, (input.length / count) * end), from[i]);
    loop(from, to, end - start);
    result.set(arena.bytes.subarray(to, to + channels * (end - start)), channels * start);
  }
}

/** Each row of `weights` makes a channel: it has a weight for each of the raster's channels, and then a level to add. */
export function mixChannels(raster: Raster, weights: readonly (readonly number[])[]): Raster {
  const { data, channels } = raster;
  const result = createRaster(raster, weights.length as Channels, 'uint8');
  const matrix = new Float32Array(20);
  for (const [made, row] of weights.entries())
    for (const [given, weight] of row.entries()) matrix[4 * (given < channels ? given : 4) + made] = weight;
  const arena = openArena();
  const at = arena.store(matrix);
  inPieces(arena, data.length / channels, [data], result.data, ([from], to, count) =>
    arena.loops.mix(from, to, count, channels, result.channels, at),
  );
  return result;
}

/** `tables` has 256 levels for each channel in turn. */
export function lookUpLevels(raster: Raster, tables: Uint8Array): Raster {
  const { data, channels } = raster;
  const [result, arena] = [createRaster(raster, channels, 'uint8'), openArena()];
  const at = arena.store(tables);
  inPieces(arena, data.length / channels, [data], result.data, ([from], to, count) =>
    arena.loops.lookUp(from, to, count, channels, at),
  );
  return result;
}

/** Sets each sample of `result` to twice that of `from` less that of `soft`. */
export function unsharpBytes(from: Samples, soft: Samples, result: Samples): void {
  const arena = openArena();
  inPieces(arena, from.length, [from, soft], result, ([own, blurred], to, count) =>
    arena.loops.unsharp(own, blurred, to, count),
  );
}

/** `layer` is exactly as many pixels long as `base`, which is changed in place. */
export function blendBytes(base: Samples, channels: Channels, layer: Samples, opacity: number): void {
  const arena = openArena();
  inPieces(arena, base.length / channels, [base, layer], base, ([below, above], to, count) =>
    arena.loops.blend(below, above, to, count, channels, opacity),
  );
}
