import { DOMParser, onErrorStopParsing } from '@xmldom/xmldom';
import sharp from 'sharp';
import { expect, it } from 'vitest';
import { describeBlocks } from '../../src/metadata/describe/describe.ts';
import { seededRandom } from '../support/images.ts';
import { FORMATS } from './formats.ts';
import { carry, exifBlock, geometryOf, gpano, iptcBlock, picture } from './samples.ts';

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 150);

const blocks = {
  exif: exifBlock({
    image: { 270: 'A caption', 274: ['short', 6], 282: ['rational', 72, 1] },
    photo: {
      37396: ['short', 9, 9, 4, 4],
      41486: ['rational', 3000, 1],
      37510: Buffer.from('UNICODE\0a\0b\0'),
    },
    gps: { 2: ['rational', 1, 1, 2, 1, 3, 1], 4: ['rational', 1, 1, 2, 1, 3, 1] },
    interop: { 1: 'R03' },
    note: Buffer.from('4f4c594d5000010002000001070020000000e0070000202004000100000008000000', 'hex'),
  }),
  xmp: gpano(
    [80, 40],
    [5, 5, 40, 30],
    'tiff:ImageWidth="40" exif:FocalPlaneXResolution="1/3" photoshop:Credit="&amp;"',
  ),
  iptc: iptcBlock([0, [0, 4]], [120, 'A caption']),
  icc: (await sharp(await picture().withIccProfile('p3').png().toBuffer()).metadata()).icc,
};

const plainFiles = await Promise.all(
  Object.keys(FORMATS).map((format) => picture().toFormat(format).toBuffer()),
);

/** Changes bytes that hold something, as most of the sample EXIF is empty space. */
function mutated(file, random) {
  const below = (limit) => Math.floor(random() * limit);
  const copy = Buffer.from(file);
  for (let left = 1 + below(6); left > 0; ) {
    const at = below(copy.length);
    if (!copy.subarray(Math.max(0, at - 3), at + 3).some(Boolean)) continue;
    copy.fill(
      [0, 255, 127, below(256), copy[below(copy.length)]][below(5)],
      at,
      Math.min(copy.length, at + 1 + below(2) * below(4)),
    );
    left--;
  }
  return below(10) === 0 ? copy.subarray(0, below(copy.length)) : copy;
}

it.each(Object.keys(FORMATS).map((format, i) => [format, i]))(
  'survives damaged %s files',
  async (format, i) => {
    const { extract, embed } = FORMATS[format];
    const file = embed(plainFiles[i], blocks).bytes;
    const random = seededRandom(i + 1);
    for (let round = 0; round < ROUNDS; round++) {
      const found = extract(mutated(file, random));
      const geometry = geometryOf([40, 30], [20, 10], { orientation: 1 + (round % 8) });
      const carried = carry(found, geometry, { mode: round % 3 ? 'all' : 'safe' }).blocks;
      const target = round % plainFiles.length;
      expect(Object.values(FORMATS)[target].embed(plainFiles[target], carried).bytes.length).toBeLessThan(
        50_000,
      );
      expect(JSON.stringify(await describeBlocks(found)).length).toBeLessThan(50_000);
      if (!carried.xmp) continue;
      const xml = Buffer.from(carried.xmp).toString();
      expect(xml).not.toMatch(/NaN|Infinity/);
      new DOMParser({ onError: onErrorStopParsing }).parseFromString(xml, 'text/xml');
    }
  },
);
