import { be16, bytes } from '../../support/bytes.ts';

const segment = (marker, ...data) => bytes(0xff, marker, be16(bytes(data).length + 2), data);

const binary = (value, length) => (length ? value.toString(2).padStart(length, '0') : '');

/** Each size of difference has the five-bit code of its own number. */
function codeOf(wrapped) {
  const difference = (wrapped << 16) >> 16;
  const size = 32 - Math.clz32(Math.abs(difference));
  return (
    binary(size, 5) +
    (size === 16 ? '' : binary(difference < 0 ? difference + 2 ** size - 1 : difference, size))
  );
}

const stuffed = (bits) =>
  bits
    .match(/.{1,8}/g)
    .map((digits) => Number.parseInt(digits.padEnd(8, '1'), 2))
    .map((byte) => (byte === 0xff ? [byte, 0] : byte));

/** T.81, annex H. `rows` hold interleaved samples. With `restarts`, each row is an interval of its own. */
export function losslessJpegOf(rows, { channels = 1, precision = 8, predictor = 1, restarts = false } = {}) {
  const width = rows[0].length / channels;
  const coded = rows.map((row, y) =>
    row
      .map((sample, i) => {
        const [a, b, c] = [row[i - channels], rows[y - 1]?.[i], rows[y - 1]?.[i - channels]];
        if (y === 0 || restarts) return codeOf(sample - (a ?? 2 ** (precision - 1)));
        const guesses = [a, b, c, a + b - c, a + ((b - c) >> 1), b + ((a - c) >> 1), (a + b) >> 1];
        return codeOf(sample - (i < channels ? b : guesses[predictor - 1]));
      })
      .join(''),
  );
  const ids = [...'RGB'.slice(0, channels)];
  return bytes(
    [0xff, 0xd8],
    segment(
      0xc3,
      precision,
      be16(rows.length, width),
      channels,
      ids.map((id) => [id, 0x11, 0]),
    ),
    segment(0xc4, 0, [0, 0, 0, 0, 17, ...Array(11).fill(0)], [...Array(17).keys()]),
    restarts ? segment(0xdd, be16(width)) : [],
    segment(
      0xda,
      channels,
      ids.map((id) => [id, 0]),
      predictor,
      0,
      0,
    ),
    restarts
      ? coded.map((row, y) => [y > 0 ? [0xff, 0xd0 + ((y - 1) % 8)] : [], stuffed(row)])
      : stuffed(coded.join('')),
    [0xff, 0xd9],
  );
}
