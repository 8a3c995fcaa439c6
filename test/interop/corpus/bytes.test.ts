import sharp from 'sharp';
import { beforeAll, describe, expect, it } from 'vitest';
import { perceptualDistance } from '../../../src/operations/perceptual/distance.ts';
import { geometricMean } from '../../../tools/bench/measure.ts';
import { butteraugli } from '../../../tools/calibrate/metrics.ts';
import { manifest, readCorpus } from '../../support/corpus.ts';
import { decoded, psnr, toSharp } from '../../support/images.ts';
import { useService } from '../../support/service.ts';

const service = useService();

const PHOTOS = manifest.filter(({ file }) => /^photos\/(kodim.*|.*\.jpg)$/.test(file));

describe('photographs', () => {
  const photos = [];

  async function judged(encode) {
    const results = [];
    for (const photo of photos) {
      const file = await encode(photo);
      const shown = await decoded(file);
      const [theirs, ours] = [
        await butteraugli(photo.raster, shown),
        perceptualDistance(photo.raster, shown),
      ];
      results.push({ bytes: file.length, theirs, ours });
    }
    const column = (name) => results.map((result) => result[name]);
    const distances = column('theirs');
    return {
      bytes: geometricMean(column('bytes')),
      distance: geometricMean(distances),
      range: Math.max(...distances) - Math.min(...distances),
      ratios: results.map(({ ours, theirs }) => ours / theirs),
    };
  }

  let jpeg = {};
  beforeAll(async () => {
    for (const { file } of PHOTOS) {
      const png = await service.resize(readCorpus(file), 'w=640&h=640&fit=inside&c=png');
      photos.push({ png, raster: await decoded(png) });
    }
    jpeg = await judged(({ raster }) => toSharp(raster).jpeg({ quality: 75 }).toBuffer());
  });

  it.each([
    ['avif', 0.75],
    ['webp', 0.9],
  ])("look as good in %s as in sharp's JPEG at 75, in at most %f of the bytes", async (format, share) => {
    const { bytes, distance, ratios } = await judged(
      async ({ png }) => (await service.upload('/resize?c=auto', png).accept(`image/${format}`)).body,
    );
    expect(distance).toBeLessThanOrEqual(jpeg.distance);
    expect(bytes / jpeg.bytes).toBeLessThan(share);
    // Our metric, against the independent one.
    for (const ratio of [...ratios, ...jpeg.ratios]) expect(Math.abs(Math.log(ratio))).toBeLessThan(0.25);
  });

  it.each([
    ['c=jpeg', 0.9, 'jpeg', 75],
    ['c=webp&q=80', 1, 'webp', 80],
  ])(
    "look as good with %s in at most %f of the bytes of sharp's %s at %i",
    async (query, share, format, quality) => {
      const theirs = await judged(({ raster }) => toSharp(raster).toFormat(format, { quality }).toBuffer());
      const ours = await judged(({ png }) => service.resize(png, query));
      expect(ours.distance / theirs.distance).toBeLessThan(1.02);
      expect(ours.bytes / theirs.bytes).toBeLessThan(share);
    },
  );

  it('take fewer bytes as WebP at a higher effort, and look no worse', async () => {
    const quick = await judged(({ png }) => service.resize(png, 'c=webp&effort=0'));
    const small = await judged(({ png }) => service.resize(png, 'c=webp&effort=9'));
    expect(small.bytes).toBeLessThan(quick.bytes);
    expect(small.distance / quick.distance).toBeLessThan(1.02);
  });

  it('vary half as much in look with quality=auto', async () => {
    expect((await judged(({ png }) => service.resize(png, 'q=auto'))).range).toBeLessThan(jpeg.range / 2);
  });
});

it.each(manifest.filter(({ format, frames }) => format === 'gif' && frames > 1))(
  "$file at half its size is no larger than sharp's, and about as true",
  async ({ file, width, height }) => {
    const [w, h] = [width, height].map((side) => Math.round(side / 2));
    const resized = () => sharp(readCorpus(file), { animated: true }).resize(w, h, { fit: 'fill' });
    const ours = await service.resize(readCorpus(file), `w=${w}&h=${h}&c=gif`);
    const theirs = await resized().gif({ keepDuplicateFrames: true }).toBuffer();
    const [exact, ...shown] = await Promise.all(
      [resized(), ...[ours, theirs].map((gif) => sharp(gif, { animated: true }))].map((image) =>
        image.flatten({ background: 'grey' }).raw().toBuffer(),
      ),
    );
    expect(ours.length).toBeLessThanOrEqual(theirs.length);
    expect(psnr(shown[0], exact)).toBeGreaterThan(psnr(shown[1], exact) - 1);
  },
);
