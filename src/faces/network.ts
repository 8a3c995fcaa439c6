import type { Size } from '../base/raster.ts';
import { areaOf } from '../base/raster.ts';
import type { Address } from '../base/wasm.ts';
import { wasmModule } from '../base/wasm.ts';
import type { Layer, Model, Tensor } from './model.ts';

/** `assembly/index.ts` names the arguments. */
type Loops = Record<
  'widen' | 'pack' | 'gather' | 'mix' | 'depthwise' | 'add' | 'pool' | 'double',
  (...numbers: number[]) => void
>;

const newArena = wasmModule<Loops>(new URL('./loops.wasm', import.meta.url));

/** Both sides of an input are multiples of this, which is the model's largest reduction. */
export const SIDE_STEP = 32;

const FLOAT_BYTES = 4;
const HALF_BYTES = 2;
const TAPS = 9;

export const roundUp = (value: number, step: number): number => Math.ceil(value / step) * step;

/** A result's channels are padded to whole vectors. */
const pixelBytes = ({ channels }: Tensor): number => roundUp(channels, 4) * FLOAT_BYTES;

/** The model's two results, cell by cell. */
export interface Cells extends Size {
  /** The input's pixels that a cell spans on each axis. */
  readonly side: number;
  scoreAt(cell: number): number;
  boxAt(cell: number): Float32Array;
}

/** Runs the model in WebAssembly SIMD. `test/faces/plain.ts` states the same arithmetic. */
export class Network {
  readonly #model: Model;
  readonly #arena = newArena();
  readonly #parameters = new Map<Layer, readonly [weights: Address, biases: Address]>();
  readonly #places = new Map<Tensor, Address>();
  readonly #windows: Address;

  /** No input may have more than `mostPixels`. */
  constructor(model: Model, mostPixels: number) {
    this.#model = model;
    const { input, layers } = model;
    for (const layer of layers) if (layer.biases) this.#load(layer);

    // A tensor's memory passes to another once its last reader has run, which keeps the work in the processor's cache.
    const bytesOf = (tensor: Tensor) => (mostPixels / tensor.reduction ** 2 + 3) * pixelBytes(tensor);
    const bytes = Math.max(...layers.map(({ output }) => bytesOf(output)));
    const lastReaders = new Map(
      layers.flatMap((layer) => layer.inputs.map((read) => [read, layer] as const)),
    );
    this.#windows = this.#arena.allocate(bytes);
    this.#places.set(input, this.#arena.allocate(bytes));
    const free: Address[] = [this.#windows];
    for (const [i, layer] of layers.entries()) {
      this.#places.set(layer.output, (i > 0 && free.pop()) || this.#arena.allocate(bytes));
      for (const read of layer.inputs) if (lastReaders.get(read) === layer) free.push(this.#placeOf(read));
    }
  }

  /** Takes RGB from -1 to 1. The result holds until the next run. */
  run(picture: Float32Array, size: Size): Cells {
    const { input, layers, boxes, scores } = this.#model;
    const floats = new Float32Array(this.#arena.bytes.buffer);
    floats.set(picture, this.#placeOf(input) / FLOAT_BYTES);
    for (const layer of layers) this.#runLayer(layer, size);
    const start = (tensor: Tensor, cell: number) =>
      (this.#placeOf(tensor) + cell * pixelBytes(tensor)) / FLOAT_BYTES;
    return {
      width: size.width / scores.reduction,
      height: size.height / scores.reduction,
      side: scores.reduction,
      scoreAt: (cell) => floats[start(scores, cell)],
      boxAt: (cell) => floats.subarray(start(boxes, cell), start(boxes, cell + 1)),
    };
  }

  #placeOf(tensor: Tensor): Address {
    return this.#places.get(tensor) as Address;
  }

  #load(layer: Layer): void {
    const arena = this.#arena;
    const { channels } = layer.output;
    const each = layer.weights.length / HALF_BYTES / channels;
    const weights = arena.allocate(roundUp(channels, 8) * each * FLOAT_BYTES);
    const biases = arena.allocate(roundUp(channels, 8) * FLOAT_BYTES);
    if (layer.kind === 'convolve') arena.loops.pack(arena.store(layer.weights), weights, channels, each);
    else arena.loops.widen(arena.store(layer.weights), weights, channels * each);
    arena.loops.widen(arena.store(layer.biases), biases, channels);
    this.#parameters.set(layer, [weights, biases]);
  }

  #runLayer(layer: Layer, size: Size): void {
    const { loops } = this.#arena;
    const { kind, inputs, output, rectifies } = layer;
    const [first, second] = inputs;
    const from = this.#placeOf(first);
    const to = this.#placeOf(output);
    const width = size.width / first.reduction;
    const height = size.height / first.reduction;
    const count = areaOf(size) / output.reduction ** 2;
    const stride = output.reduction / first.reduction;
    const pixel = pixelBytes(output);
    const floor = rectifies ? 0 : -Infinity;
    const parameters = this.#parameters.get(layer) ?? [];
    if (kind === 'pool') loops.pool(from, to, width, height, pixel);
    else if (kind === 'double') loops.double(from, to, width, height, pixel);
    else if (kind === 'add')
      loops.add(from, this.#placeOf(second), to, count, pixelBytes(first), pixel, floor);
    else if (kind === 'depthwise')
      loops.depthwise(from, to, width, height, pixel, stride, ...parameters, floor);
    else if (stride === 1) loops.mix(from, to, count, pixelBytes(first), pixel, ...parameters, floor);
    else {
      // Only the first layer comes here.
      loops.gather(from, this.#windows, width, height);
      loops.mix(this.#windows, to, count, TAPS * first.channels * FLOAT_BYTES, pixel, ...parameters, floor);
    }
  }
}
