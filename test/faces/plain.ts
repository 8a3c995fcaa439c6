// The face model's layers by their definitions, in double precision. `src/faces/network.ts` must agree with them.

/** IEEE 754's binary16. */
function halves(bytes) {
  return Float64Array.from({ length: bytes.length / 2 }, (_, i) => {
    const bits = bytes[2 * i] + 256 * bytes[2 * i + 1];
    const exponent = (bits >> 10) & 31;
    const fraction = (bits & 1023) / 1024;
    return (bits >> 15 ? -1 : 1) * (exponent ? 2 ** (exponent - 15) * (1 + fraction) : 2 ** -14 * fraction);
  });
}

/** Zero outside the grid. */
const at = ({ data, width, height, channels }, x, y, c) =>
  x >= 0 && x < width && y >= 0 && y < height && c < channels ? data[(y * width + x) * channels + c] : 0;

function filter({ kind, weights, biases, inputs, output }, [grid]) {
  const [w, b] = [halves(weights), halves(biases)];
  const stride = output.reduction / inputs[0].reduction;
  const depth = kind === 'convolve' ? grid.channels : 1;
  const side = Math.sqrt(w.length / output.channels / depth);
  // TensorFlow's "same" padding puts the smaller half first.
  const before = Math.floor(Math.max(0, side - stride) / 2);
  return (x, y, c) => {
    let sum = b[c];
    for (let tap = 0; tap < side * side; tap++) {
      const column = x * stride - before + (tap % side);
      const row = y * stride - before + Math.floor(tap / side);
      if (kind === 'depthwise') sum += w[tap * output.channels + c] * at(grid, column, row, c);
      else
        for (let i = 0; i < depth; i++)
          sum += w[(c * side * side + tap) * depth + i] * at(grid, column, row, i);
    }
    return sum;
  };
}

function bilinear(grid, x, y, c) {
  const across = Math.min(grid.width - 1, Math.max(0, (x + 0.5) / 2 - 0.5));
  const down = Math.min(grid.height - 1, Math.max(0, (y + 0.5) / 2 - 0.5));
  const [left, top] = [Math.floor(across), Math.floor(down)];
  const row = (j) => at(grid, left, j, c) * (left + 1 - across) + at(grid, left + 1, j, c) * (across - left);
  return row(top) * (top + 1 - down) + row(top + 1) * (down - top);
}

const DEFINITIONS = {
  convolve: filter,
  depthwise: filter,
  add:
    (_, [first, second]) =>
    (x, y, c) =>
      at(first, x, y, c) + at(second, x, y, c),
  pool:
    (_, [grid]) =>
    (x, y, c) =>
      Math.max(...[0, 1, 2, 3].map((i) => at(grid, 2 * x + (i & 1), 2 * y + (i >> 1), c))),
  double:
    (_, [grid]) =>
    (x, y, c) =>
      bilinear(grid, x, y, c),
};

export function runPlainly(model, data, size) {
  const grids = new Map([[model.input, { ...size, channels: 3, data }]]);
  for (const layer of model.layers) {
    const { reduction, channels } = layer.output;
    const [width, height] = [size.width / reduction, size.height / reduction];
    const sample = DEFINITIONS[layer.kind](
      layer,
      layer.inputs.map((tensor) => grids.get(tensor)),
    );
    const result = new Float64Array(width * height * channels).map((_, i) => {
      const pixel = Math.floor(i / channels);
      const value = sample(pixel % width, Math.floor(pixel / width), i % channels);
      return layer.rectifies ? Math.max(0, value) : value;
    });
    grids.set(layer.output, { width, height, channels, data: result });
  }
  return { scores: grids.get(model.scores).data, boxes: grids.get(model.boxes).data };
}
