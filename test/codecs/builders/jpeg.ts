import { be16, bytes } from '../../support/bytes.ts';

// A sequential JPEG writer by the letter of T.81, for the kinds of file that sharp does not write. It shares no code
// with the encoder, and tests have libjpeg read what it makes.

const ZIGZAG = Array.from({ length: 15 }, (_, sum) => {
  const diagonal = [0, 1, 2, 3, 4, 5, 6, 7]
    .filter((u) => sum - u >= 0 && sum - u < 8)
    .map((u) => [u, sum - u]);
  return sum % 2 ? diagonal.reverse() : diagonal;
}).flat();

const BASIS = Array.from({ length: 8 }, (_, u) =>
  Array.from(
    { length: 8 },
    (_, x) => (Math.cos(((2 * x + 1) * u * Math.PI) / 16) / 2) * (u ? 1 : Math.SQRT1_2),
  ),
);

const DC_SYMBOLS = Array.from({ length: 12 }, (_, size) => size);
const AC_SYMBOLS = [0, 0xf0, ...Array.from({ length: 160 }, (_, i) => ((i % 16) << 4) + 1 + (i >> 4))];

/** Codes of every length from 2 to 16 occur. */
const COUNTS = {
  dc: [0, 1, 5, 1, 1, 1, 1, 0, 0, 1, 0, 0, 0, 0, 0, 1],
  ac: [0, 1, 1, 2, 2, 3, 4, 5, 6, 8, 10, 10, 10, 10, 10, 80],
};

function codesFor(counts, symbols) {
  const codes = new Map();
  let code = 0;
  for (const [i, count] of counts.entries()) {
    for (let n = 0; n < count; n++) codes.set(symbols[codes.size], (code++).toString(2).padStart(i + 1, '0'));
    code *= 2;
  }
  return codes;
}

const [DC, AC] = [codesFor(COUNTS.dc, DC_SYMBOLS), codesFor(COUNTS.ac, AC_SYMBOLS)];

const segment = (marker, ...parts) => bytes(0xff, marker, be16(bytes(parts).length + 2), parts);

function coded(codes, run, value) {
  const size = value === 0 ? 0 : Math.abs(value).toString(2).length;
  const bits = size ? (value < 0 ? value + 2 ** size - 1 : value).toString(2).padStart(size, '0') : '';
  return codes.get(16 * run + size) + bits;
}

function quantisedBlock(sample, step) {
  const rows = BASIS.map((_, y) => {
    const line = BASIS.map((_, x) => sample(x, y) - 128);
    return BASIS.map((basis) => line.reduce((sum, value, x) => sum + value * basis[x], 0));
  });
  return ZIGZAG.map(([u, v]) =>
    Math.round(rows.reduce((sum, row, y) => sum + row[u] * BASIS[v][y], 0) / step),
  );
}

function bitsOfBlock([dc, ...ac], predictor) {
  let [bits, run] = [coded(DC, 0, dc - predictor), 0];
  for (const value of ac) {
    if (value === 0) {
      run++;
      continue;
    }
    for (; run > 15; run -= 16) bits += AC.get(0xf0);
    bits += coded(AC, run, value);
    run = 0;
  }
  return run > 0 ? bits + AC.get(0) : bits;
}

const stuffed = (bits) =>
  Buffer.from(
    bits
      .padEnd(8 * Math.ceil(bits.length / 8), '1')
      .match(/.{8}/g)
      .flatMap((byte) => (byte === '11111111' ? [255, 0] : Number.parseInt(byte, 2))),
  );

/**
 * `paint(x, y, component)` gives Y, Cb or Cr at a point in pixels, and is also asked beyond the picture. `sampling` has
 * each component's blocks in an MCU, across and down. Without `interleaved`, each has a scan of its own.
 */
export function jpegOf({
  width,
  height,
  paint,
  sampling = [
    [2, 2],
    [1, 1],
    [1, 1],
  ],
  restart = 0,
  interleaved = true,
  step = 1,
  before = [],
}) {
  const [[mostAcross, mostDown]] = sampling;
  const components = sampling.map(([across, down], i) => ({
    i,
    across,
    down,
    x: mostAcross / across,
    y: mostDown / down,
  }));

  function scan(parts) {
    const isLone = parts.length === 1;
    const [mcuWidth, mcuHeight] = isLone ? [parts[0].x, parts[0].y] : [mostAcross, mostDown];
    const [columns, rows] = [Math.ceil(width / 8 / mcuWidth), Math.ceil(height / 8 / mcuHeight)];
    const pieces = [];
    let [bits, predictors] = ['', [0, 0, 0]];
    for (let mcu = 0; mcu < columns * rows; mcu++) {
      if (restart && mcu > 0 && mcu % restart === 0) {
        pieces.push(stuffed(bits), 0xff, 0xd0 + ((mcu / restart - 1) % 8));
        [bits, predictors] = ['', [0, 0, 0]];
      }
      for (const part of parts) {
        const [across, down] = isLone ? [1, 1] : [part.across, part.down];
        for (let n = 0; n < across * down; n++) {
          const left = 8 * ((mcu % columns) * across + (n % across));
          const top = 8 * (Math.floor(mcu / columns) * down + Math.floor(n / across));
          const block = quantisedBlock(
            (x, y) => paint((left + x + 0.5) * part.x, (top + y + 0.5) * part.y, part.i),
            step,
          );
          bits += bitsOfBlock(block, predictors[part.i]);
          predictors[part.i] = block[0];
        }
      }
    }
    return [
      segment(
        0xda,
        parts.length,
        parts.map(({ i }) => [i + 1, 0]),
        0,
        63,
        0,
      ),
      Buffer.concat(pieces.map((piece) => bytes(piece))),
      stuffed(bits),
    ];
  }

  return bytes(
    [0xff, 0xd8],
    before,
    segment(0xdb, 0, Array(64).fill(step)),
    segment(
      0xc0,
      8,
      be16(height, width),
      components.length,
      components.map(({ i, across, down }) => [i + 1, 16 * across + down, 0]),
    ),
    segment(0xc4, 0x00, COUNTS.dc, DC_SYMBOLS, 0x10, COUNTS.ac, AC_SYMBOLS),
    restart ? segment(0xdd, be16(restart)) : [],
    interleaved ? scan(components) : components.map((component) => scan([component])),
    [0xff, 0xd9],
  );
}

/** Detail at every scale, in colours that no decoder has to clip. */
export const texture = (x, y, component) =>
  128 +
  (component ? 0.4 : 1) *
    (30 * Math.sin(x / 11 + component) * Math.cos(y / 13 - component) +
      15 * Math.sin(x / 2.3 - y / 3.1 + component) +
      8 * Math.sin(x * x * 0.37 + y * y * 0.53));

/** A fault that libjpeg passes over, and that makes our decoder decline the file. */
export function withRestartOutOfTurn() {
  const file = jpegOf({ width: 64, height: 48, paint: texture, restart: 1 });
  file[file.lastIndexOf(Buffer.of(0xff, 0xd1)) + 1] = 0xd5;
  return file;
}

/** Adobe's segment then says that the three components are not YCbCr, which leaves the file to sharp. */
export const markedAsRgb = (file) =>
  bytes(file.subarray(0, 2), [0xff, 0xee, 0, 14], 'Adobe', [0, 100, 0, 0, 0, 0, 0], file.subarray(2));
