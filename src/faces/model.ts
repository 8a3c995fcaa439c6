import { readFileSync } from 'node:fs';
import { Table } from './flatbuffer.ts';

// Reads MediaPipe's full-range BlazeFace (Copyright Google LLC, Apache License 2.0) from its TensorFlow Lite file.

/** A grid of pixels with interleaved channels. The model has only local layers, so its input may have any size. */
export interface Tensor {
  /** How many of the input's pixels one of its own spans, on each axis. */
  readonly reduction: number;
  readonly channels: number;
}

export interface Layer {
  /**
   * `convolve` is 1 by 1, or 3 by 3 with a stride of 2. `depthwise` is 3 by 3. `add` takes zero for the channels that
   * its first input lacks. `pool` takes the largest of 2 by 2 pixels, and `double` enlarges bilinearly.
   */
  readonly kind: 'convolve' | 'depthwise' | 'add' | 'pool' | 'double';
  readonly inputs: readonly Tensor[];
  readonly output: Tensor;
  /** Half floats: by output channel, tap and input channel for `convolve`, and by tap and channel for `depthwise`. */
  readonly weights: Uint8Array;
  readonly biases: Uint8Array;
  /** Negative results become zero. */
  rectifies: boolean;
}

export interface Model {
  readonly input: Tensor;
  readonly layers: readonly Layer[];
  /** For each cell: the offset of a box's middle, its size, and the offsets of six landmarks, in the input's pixels. */
  readonly boxes: Tensor;
  /** For each cell, the logit of its box being a face. */
  readonly scores: Tensor;
}

// These are numbers of operators and positions of fields in TensorFlow Lite's schema.
const KINDS: Readonly<Record<number, Layer['kind']>> = {
  0: 'add',
  3: 'convolve',
  4: 'depthwise',
  17: 'pool',
  23: 'double',
};
const RELU = 19;
/** Dequantise, reshape and pad, which leave every number where it is. */
const ALIASING = [6, 22, 34];
const MODEL = { codes: 1, graphs: 2, buffers: 4 };
const GRAPH = { tensors: 0, inputs: 1, outputs: 2, operators: 3 };
const OPERATOR = { code: 0, inputs: 1, outputs: 2 };
const TENSOR = { shape: 0, buffer: 2 };

export function readModel(): Model {
  const file = new Table(readFileSync(new URL('./assets/blazeface.tflite', import.meta.url)));
  const codes = file.tables(MODEL.codes).map((code) => code.byte(0));
  const buffers = file.tables(MODEL.buffers);
  const [graph] = file.tables(MODEL.graphs);
  const stored = graph.tables(GRAPH.tensors);
  const [first] = graph.integers(GRAPH.inputs);
  const [, side] = stored[first].integers(TENSOR.shape);
  const tensors = stored.map((tensor): Tensor => {
    const [, height, , channels] = tensor.integers(TENSOR.shape);
    return { reduction: side / height, channels };
  });
  const data = stored.map((tensor) => buffers[tensor.integer(TENSOR.buffer)].bytes(0));

  const layers: Layer[] = [];
  for (const operator of graph.tables(GRAPH.operators)) {
    const code = codes[operator.integer(OPERATOR.code)];
    const [from, second, third] = operator.integers(OPERATOR.inputs);
    const [to] = operator.integers(OPERATOR.outputs);
    const kind = KINDS[code];
    if (kind) {
      const inputs = kind === 'add' ? [tensors[from], tensors[second]] : [tensors[from]];
      const [weights, biases] = [data[second], data[third]];
      layers.push({ kind, inputs, output: tensors[to], weights, biases, rectifies: false });
      continue;
    }
    // In this model, nothing but the ReLU reads what goes into one.
    const rectified = code === RELU && layers.find(({ output }) => output === tensors[from]);
    if (rectified) rectified.rectifies = true;
    else if (!ALIASING.includes(code)) throw new Error(`The face model has the unknown operator ${code}.`);
    tensors[to] = tensors[from];
    data[to] = data[from];
  }
  const [boxes, scores] = graph.integers(GRAPH.outputs).map((index) => tensors[index]);
  return { input: tensors[first], layers, boxes, scores };
}
