import { uint16s, uint32s } from '../../../src/bytes/big-endian.ts';
import { JP2_OPENING } from '../../../src/codecs/jp2/boxes.ts';
import { jp2 } from '../../../src/codecs/jp2/index.ts';
import { writeBox } from '../../../src/containers/iso-boxes.ts';
import { be16, be32, bytes, hex } from '../../support/bytes.ts';
import { painted } from '../../support/images.ts';

export const encode = async (raster, settings = {}) =>
  Buffer.from(await jp2.writer.encode(raster, { quality: 100, ...settings }));

export async function wrapped(samples, ...header) {
  const file = await encode(painted(4, 4, samples.length, 'uint8', (_x, _y, c) => samples[c] / 255));
  return Buffer.concat([JP2_OPENING, writeBox('jp2h', ...header), file.subarray(file.indexOf('jp2c') - 4)]);
}

export const space = (code) => writeBox('colr', Uint8Array.of(1, 0, 0), uint32s(code));

export const definitions = (...rows) => writeBox('cdef', uint16s(rows.length, ...rows.flat()));

export const palette = [
  writeBox('pclr', uint16s(2), Uint8Array.of(3, 7, 7, 3, 0, 0, 0, 10, 20, 15)),
  writeBox('cmap', ...[0, 1, 2].map((column) => Uint8Array.of(0, 0, 1, column))),
];

/** A coding style with no wavelet levels, and square precincts and code blocks whose sides are these powers of 2. */
export const codingStyle = ({ layers = 1, precinct = 15, block = 6 }) =>
  bytes(hex('ff52 000d 01 00'), be16(layers), 0, 0, block - 2, block - 2, 0, 1, precinct * 17);

/** A bare codestream of a grey square whose packets are all empty. */
export function emptyCodestream({ side, tileSide = side, style = codingStyle({}), tileStyle = bytes() }) {
  const tiles = Array.from({ length: Math.ceil(side / tileSide) ** 2 }, (_, i) => [
    [hex('ff90 000a'), be16(i), be32(15 + tileStyle.length), 0, 1],
    [tileStyle, hex('ff93 00')],
  ]);
  const size = [hex('ff51 0029 0000'), be32(side, side, 0, 0, tileSide, tileSide, 0, 0), hex('0001 070101')];
  return bytes(hex('ff4f'), size, style, hex('ff5c 0004 40 40'), tiles, hex('ffd9'));
}
