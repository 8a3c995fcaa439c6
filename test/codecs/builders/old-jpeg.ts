import { jpegSegments } from '../../../src/containers/jpeg-segments.ts';
import { toSharp, waves } from '../../support/images.ts';
import { tiffOf } from '../../support/tiffs.ts';

// The ways in which TIFF 6.0 held JPEG.

export const TAGS = { 256: 48, 257: 32, 258: [8, 8, 8], 259: 6, 262: 6, 277: 3, 512: 1, 530: [2, 2] };
export const jpegOf = (raster) => toSharp(raster).jpeg({ quality: 90, optimiseCoding: false }).toBuffer();
export const picture = waves(48, 32);
const half = (i) => ({
  ...picture,
  height: 16,
  data: picture.data.subarray(i * 48 * 16 * 3, (i + 1) * 48 * 16 * 3),
});
const codedStart = (jpeg) => jpegSegments(jpeg).at(-1).end;

/** Tables in tags, and strips of bare coded data, which follow the whole first JPEG in the file. */
export async function withTablesInTags() {
  const jpegs = [await jpegOf(half(0)), await jpegOf(half(1))];
  const tables = (marker, kind) => {
    const found = jpegSegments(jpegs[0]).filter((it) => it.marker === marker && it.data[0] >> 4 === kind);
    return [0, 1, 1].map((i) => 8 + found[i].end - found[i].data.length + 1);
  };
  const strips = {
    273: jpegs.map((jpeg, i) => 8 + i * jpegs[0].length + codedStart(jpeg)),
    279: jpegs.map((jpeg) => jpeg.length - codedStart(jpeg) - 2),
  };
  return tiffOf(
    { ...TAGS, ...strips, 278: 16, 519: tables(0xdb, 0), 520: tables(0xc4, 0), 521: tables(0xc4, 1) },
    jpegs,
  );
}

export async function withHeaderApart() {
  const jpeg = await jpegOf(picture);
  const start = codedStart(jpeg);
  return tiffOf({ ...TAGS, 513: 8, 514: start, 273: 8 + start, 279: jpeg.length - start }, [jpeg]);
}
