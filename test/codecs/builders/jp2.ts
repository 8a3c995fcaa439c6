import { uint16s, uint32s } from '../../../src/binary/big-endian.ts';
import { writeBox } from '../../../src/binary/iso-boxes.ts';
import { JP2_OPENING } from '../../../src/codecs/jp2/boxes.ts';
import { jp2 } from '../../../src/codecs/jp2/index.ts';
import { painted } from '../../support/images.ts';

export const encode = async (raster, settings = {}) =>
  Buffer.from(await jp2.writer.encode([raster], { quality: 100, ...settings }));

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
