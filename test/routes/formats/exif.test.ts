import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { readIfd, readTiffHeader } from '../../../src/containers/ifd.ts';
import { withSegment } from '../../codecs/builders/gain-map.ts';
import { exifBlock } from '../../metadata/samples.ts';
import { be16, be32, bytes } from '../../support/bytes.ts';
import { decoded, pixelAt } from '../../support/images.ts';
import { useService } from '../../support/service.ts';
import { colourOf, expectNear, flat, RED } from '../../support/shown.ts';

const service = useService();

describe("EXIF's mark of Adobe RGB", () => {
  const STORED = [61, 160, 80];
  const primaries = ['rational', 64, 100, 33, 100, 21, 100, 71, 100, 15, 100, 6, 100];
  const marked = async (tags) =>
    withSegment(await flat(STORED).jpeg({ quality: 100 }).toBuffer(), 0xe1, 'Exif\0\0', exifBlock(tags));
  const BY_INDEX = { photo: { 40961: ['short', 0xffff] }, interop: { 1: 'R03' } };

  it.each([
    ['the index', BY_INDEX, [0, 161, 72]],
    ['the primaries', { image: { 319: primaries }, photo: { 40961: ['short', 0xffff] } }, [0, 161, 72]],
    ['a colour space of 2', { photo: { 40961: ['short', 2] } }, [0, 161, 72]],
    ['a stale index beside sRGB', { photo: { 40961: ['short', 1] }, interop: { 1: 'R03' } }, STORED],
    ['an uncalibrated space alone', { photo: { 40961: ['short', 0xffff] } }, STORED],
  ])('is read from %s', async (_, tags, colour) =>
    expectNear(await colourOf(service, await marked(tags)), colour, 2),
  );

  it('stays under m=all, with the pixels and a profile', async () => {
    const output = await service.resize(await marked(BY_INDEX), 'm=all&q=100');
    expectNear(pixelAt(await decoded(output), 0, 0), STORED);
    expectNear([...(await sharp(output).raw().toBuffer())], [0, 161, 72], 2);
    expect((await sharp(output).metadata()).exif.includes('R03')).toBe(true);
  });
});

describe('a pointer to a directory that is not carried', () => {
  const nikon = (target) =>
    bytes(
      'Nikon\0\x02\x10\0\0MM\0*',
      be32(8),
      be16(1, 0x0e10, 4),
      be32(1, target, 0),
      be16(1, 2, 3),
      be32(1, 0, 0),
    );
  async function carried(tags) {
    const file = withSegment(
      await flat(RED).jpeg().toBuffer(),
      0xe1,
      'Exif\0\0',
      exifBlock({ image: { 271: 'Maker' }, ...tags }),
    );
    const { body, headers } = await service.upload('/resize?m=all', file);
    return { exif: (await sharp(body).metadata()).exif.subarray(6), dropped: headers['x-metadata-dropped'] };
  }

  it('is dropped from a directory, and the reply says so', async () => {
    const { exif, dropped } = await carried({ image: { 271: 'Kodak', 33424: ['long', 1800] } });
    const structure = readTiffHeader(exif);
    const tags = readIfd(structure, structure.first).entries.map(({ tag }) => tag);
    expect([tags.includes(271), tags.includes(0x8290), dropped]).toEqual([true, false, 'exif']);
  });

  it('is dropped from a MakerNote only if it leads out of it', async () => {
    const [outside, inside] = [await carried({ note: nikon(9000) }), await carried({ note: nikon(26) })];
    expect([outside.exif.includes(be16(0x0e10, 4)), outside.dropped]).toEqual([false, 'exif']);
    expect([inside.exif.includes(nikon(26)), inside.dropped]).toEqual([true, undefined]);
  });
});
