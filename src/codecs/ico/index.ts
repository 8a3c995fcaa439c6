import type { Raster } from '../../base/raster.ts';
import { ByteWriter } from '../../bytes/byte-writer.ts';
import { defineCodec } from '../codec.ts';
import { encodePng } from '../png/write.ts';
import { square } from '../shared/sizes.ts';
import type { EncodeSettings } from '../writer.ts';
import { DIRECTORY_BYTES, ENTRY_BYTES, FORMAT, ICON, isIcon } from './directory.ts';
import { largestEntry, openIco } from './read.ts';

const LONGEST_SIDE = 256;

/** One entry, as a PNG. Windows takes such entries only in RGBA, and not interlaced. */
async function writeIco(raster: Raster, { layout, quality, effort }: EncodeSettings): Promise<Buffer> {
  const picture = await encodePng(raster, { layout, quality, effort });
  const file = new ByteWriter('little').u16(0, ICON, 1);
  file.u8(raster.width % LONGEST_SIDE, raster.height % LONGEST_SIDE, 0, 0).u16(1, 32);
  return file.u32(picture.length, DIRECTORY_BYTES + ENTRY_BYTES).bytes(picture).written;
}

export const ico = defineCodec({
  name: 'ico',
  title: FORMAT,
  mediaType: 'image/x-icon',
  extensions: ['ico'],
  otherExtensions: ['cur'],
  reader: { recognises: isIcon, mainPage: largestEntry, open: openIco },
  writer: { bits: { 32: 'rgba8' }, maxSize: square(LONGEST_SIDE), encode: writeIco },
});
