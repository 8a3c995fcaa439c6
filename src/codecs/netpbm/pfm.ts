import { damaged } from '../../base/errors.ts';
import { bytesOf, createRaster, type Raster } from '../../base/raster.ts';
import { latin1 } from '../../bytes/big-endian.ts';
import { rowOf } from '../../packing/pixel-formats.ts';
import { defineCodec } from '../codec.ts';
import type { SourceImage } from '../reader.ts';
import { checkSize, square } from '../shared/sizes.ts';
import { stillHeader } from '../shared/still.ts';
import { Words } from './header.ts';

// Rows go from the bottom up. The third number's sign gives the byte order; its size is a unit, which is ignored.

const FORMAT = 'PFM';

async function open(bytes: Buffer): Promise<SourceImage> {
  const words = new Words(bytes, 0);
  const channels = words.word() === 'PF' ? 3 : 1;
  const width = words.integer();
  const height = words.integer();
  const scale = Number(words.word());
  checkSize(FORMAT, { width, height });
  if (!scale) throw damaged(FORMAT, 'it does not give its byte order');
  const rowBytes = 4 * width * channels;
  const start = words.rawStart(rowBytes * height);
  return {
    header: stillHeader({ width, height, channels, sampleType: 'float32', bitsPerPixel: 32 * channels }),
    metadata: () => ({}),
    async decode() {
      if (start + rowBytes * height > bytes.length) throw damaged(FORMAT, 'it is cut short');
      const raster = createRaster({ width, height }, channels, 'float32');
      const target = bytesOf(raster.data);
      for (let y = 0; y < height; y++)
        bytes.copy(target, (height - 1 - y) * rowBytes, start + y * rowBytes, start + (y + 1) * rowBytes);
      if (scale > 0) target.swap32();
      return raster;
    },
  };
}

function write(raster: Raster): Buffer {
  const { width, height, channels } = raster;
  const rows = Array.from({ length: height }, (_, y) => bytesOf(rowOf(raster, height - 1 - y)));
  return Buffer.concat([latin1(`${channels === 1 ? 'Pf' : 'PF'}\n${width} ${height}\n-1.0\n`), ...rows]);
}

export const pfm = defineCodec({
  name: 'pfm',
  title: FORMAT,
  mediaType: 'image/x-portable-floatmap',
  extensions: ['pfm'],
  reader: { recognises: (bytes) => /^P[Ff]\s+[\d#]/.test(bytes.toString('latin1', 0, 16)), open },
  writer: {
    bits: { 32: 'greyFloat', 96: 'rgbFloat' },
    maxSize: square(2 ** 31 - 1),
    encode: async (raster) => write(raster),
  },
});
