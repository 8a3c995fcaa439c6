import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { bytesOf } from '../../src/base/raster.ts';
import { rowsInFile } from '../../src/base/rows.ts';
import { png } from '../../src/codecs/png/index.ts';
import { resample } from '../../src/resample/resample.ts';
import { decoded, noise, painted, pixelAt, psnr, toSharp } from '../support/images.ts';
import { listening, spawnService } from '../support/process.ts';
import { scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
const children = [folder, join(folder, 'missing')].map((TMPDIR) =>
  spawnService({ TMPDIR, TSX_DISABLE_CACHE: '1' }),
);
const addresses = Promise.all(children.map(listening));
let [withFiles, withoutFiles] = [];
beforeAll(async () => {
  [withFiles, withoutFiles] = await addresses;
});
afterAll(() => children.map((child) => child.kill()));

async function resized(url, body, query) {
  const response = await fetch(`${url}/resize?c=png&${query}`, { method: 'POST', body });
  return decoded(Buffer.from(await response.arrayBuffer()));
}

const leftBehind = () => readdirSync(folder).filter((name) => name.startsWith('truesize'));

describe('a spooled decode', () => {
  it.each([1, 2, 3, 4].flatMap((channels) => ['uint8', 'uint16'].map((type) => [channels, type])))(
    'has the rows of %i channels of %s',
    async (channels, type) => {
      const source = noise(31, 7, channels, type);
      const { spool, close } = await (
        await png.reader.open(await toSharp(source).png().toBuffer(), 0)
      ).spool();
      const bytes = Buffer.alloc(source.data.byteLength);
      for (let y = 0; y < 7; y++) rowsInFile(spool).copy(0, y, 31, bytes, (y * bytes.length) / 7);
      close();
      expect(bytes).toEqual(bytesOf(source.data));
    },
  );

  it('gives a large image the same pixels as memory does, and leaves no file', async () => {
    const source = resample(noise(300, 200, 4, 'uint16'), { width: 2600, height: 1700 });
    const file = await toSharp(source).png({ compressionLevel: 0 }).toBuffer();
    const expected = resample(source, { width: 200, height: 131 }, { edges: { x: 'wrap', y: 'pinch' } });
    for (const url of [withFiles, withoutFiles]) {
      expect(bytesOf((await resized(url, file, 'w=200&p=hwvp')).data).equals(bytesOf(expected.data))).toBe(
        true,
      );
    }
    const cut = await fetch(`${withFiles}/resize?w=200`, { method: 'POST', body: file.subarray(0, 20e6) });
    expect(cut.status).toBe(422);
    expect(leftBehind()).toEqual([]);
  });
});

describe('preshrink', () => {
  const [width, height] = [1237, 923];
  const texture = resample(noise(160, 120), { width, height });
  const jpeg = (raster, orientation = 1) =>
    toSharp(raster).withMetadata({ orientation }).jpeg({ quality: 95 }).toBuffer();

  it.each([350, 180, 90])(
    "to %i wide is used, and is at least as close to exact as sharp's default",
    async (w) => {
      const file = await jpeg(texture);
      const [quick, exact] = [
        await resized(withFiles, file, `w=${w}`),
        await resized(withFiles, file, `w=${w}&preshrink=0`),
      ];
      const theirs = await sharp(file).resize(exact.width, exact.height, { fit: 'fill' }).raw().toBuffer();
      expect(psnr(quick.data, exact.data)).toBeGreaterThanOrEqual(psnr(theirs, exact.data));
      expect(psnr(quick.data, exact.data)).toBeLessThan(Infinity);
      expect(await resized(withoutFiles, file, `w=${w}`)).toEqual(exact);
      expect(leftBehind()).toEqual([]);
    },
  );

  it.each([1, 3, 6])(
    'keeps a spot where it was under orientation %i, though the last blocks are partial',
    async (orientation) => {
      const spot = painted(width, height, 3, 'uint8', (x, y) =>
        Math.exp(-((x - 1100) ** 2 + (y - 800) ** 2) / 1800),
      );
      const file = await jpeg(spot, orientation);
      const centre = async (query) => {
        const image = await resized(withFiles, file, `pct=7&${query}`);
        const sums = [0, 0, 0];
        for (let i = 0; i < image.width * image.height; i++) {
          const [x, y] = [i % image.width, Math.floor(i / image.width)];
          for (const [k, factor] of [x, y, 1].entries()) sums[k] += factor * pixelAt(image, x, y)[1];
        }
        return [sums[0] / sums[2], sums[1] / sums[2]];
      };
      const [quick, exact] = [await centre(''), await centre('preshrink=0')];
      expect(Math.hypot(quick[0] - exact[0], quick[1] - exact[1])).toBeLessThan(0.02);
    },
  );

  it.each(['p=hw', 'linear', 'k=fine', 'b=48'])('is never used with %s', async (query) => {
    const file = await jpeg(texture);
    expect(await resized(withFiles, file, `w=90&${query}`)).toEqual(
      await resized(withFiles, file, `w=90&${query}&preshrink=0`),
    );
  });
});
