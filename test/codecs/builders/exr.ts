import { bytes, le32, zeros } from '../../support/bytes.ts';

export const floats = (...values) => Buffer.from(Float32Array.from(values).buffer);

const attribute = (name, type, ...value) => bytes(name, 0, type, 0, le32(bytes(value).length), value);

/** An uncompressed file of one row. `channels` are floats by name, in the order of the alphabet. */
export function exrOf(channels, { left = 0, display, chromaticities, compression = 0, flags = 0 } = {}) {
  const width = Object.values(channels)[0].length;
  const window = [left, 0, left + width - 1, 0];
  const head = bytes(
    [0x76, 0x2f, 0x31, 0x01, le32(2 | flags)],
    attribute(
      'channels',
      'chlist',
      Object.keys(channels).map((name) => [name, 0, le32(2), zeros(4), le32(1, 1)]),
      0,
    ),
    attribute('compression', 'compression', compression),
    attribute('dataWindow', 'box2i', le32(...window)),
    attribute('displayWindow', 'box2i', le32(...(display ?? window))),
    chromaticities ? attribute('chromaticities', 'chromaticities', floats(...chromaticities)) : [],
    0,
  );
  const row = floats(...Object.values(channels).flat());
  return bytes(head, le32(head.length + 8, 0), le32(0, row.length), row);
}

export const pfmOf = ({ width, height, data, channels }) =>
  bytes(
    `${channels === 1 ? 'Pf' : 'PF'}\n${width} ${height}\n-1\n`,
    Array.from({ length: height }, (_, y) =>
      floats(...data.subarray((height - 1 - y) * width * channels, (height - y) * width * channels)),
    ),
  );
