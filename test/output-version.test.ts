import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { CODECS } from '../src/codecs/registry.ts';
import { transform } from '../src/index.ts';
import { decoded, noise, waves } from './support/images.ts';

// ETags and cache keys hold the package's version, so output must not change under one version. These are records of
// what this version makes, and no claim that it is right: other tests see to that.

const { version } = JSON.parse(readFileSync('package.json', 'utf8'));

const digest = (bytes) => createHash('sha256').update(bytes).digest('hex').slice(0, 16);

/** Other libraries write these, and their own versions are in every ETag. What we hand them is still ours. */
const LOSSLESS_ELSEWHERE = ['png', 'apng', 'tiff'];
const WRITTEN_ELSEWHERE = ['webp', 'avif', 'jxl', 'jp2', 'ico', 'exr'];

async function fingerprint({ bytes, format, width, height, quality = '' }) {
  const content = LOSSLESS_ELSEWHERE.includes(format)
    ? digest((await decoded(bytes)).data)
    : WRITTEN_ELSEWHERE.includes(format)
      ? ''
      : digest(bytes);
  return `${format} ${width}x${height} ${quality} ${content}`.trim();
}

const QUERIES = [
  ...[
    'w=31',
    'w=150',
    'w=31&k=fine',
    'w=31&k=g',
    'w=31&linear',
    'w=31&p=hwvp&shift=0.5,0',
    'w=20&h=20&fit=cover',
  ],
  ...[
    'w=20&h=20&fit=contain&bg=f80',
    'blur=1&sharpen=1',
    'angle=20',
    'r=90&flip=h',
    'gamma=2&contrast=10',
    'grey',
  ],
  ...['view=20,50,80,9&w=31', 'recenter=30,20,10', 'trim&padding=2&ratio=1', 'saturation=40&pixelate=3'],
  ...['colors=9&dither=fs', 'quantizer=neuquant', 'b=48&w=31'],
].map((query) => `${query}&c=png`);

it('makes the same output as long as its version stays the same', async () => {
  const fromRaw = ({ data, width, height }, channels, codec) =>
    transform(data, { raw: `${width}x${height},${channels},uint8`, codec });
  const sources = {
    jpeg: await fromRaw(waves(96, 64), 'rgb', 'jpeg'),
    rgba: await fromRaw(noise(96, 64, 4), 'rgba', 'png'),
  };
  const formats = CODECS.filter(({ writer }) => writer).map(({ name }) => `w=31&c=${name}`);
  const lines = Object.entries(sources).flatMap(([name, { bytes }]) =>
    [...QUERIES, ...formats, 'q=auto', 'w=31&c=auto', 'maxBytes=1500&m=all&dpi=300'].map(async (query) => {
      const result = await transform(bytes, Object.fromEntries(new URLSearchParams(query)));
      return `${name} ${query}: ${await fingerprint(result)}\n`;
    }),
  );
  await expect(
    (await Promise.all(lines)).join(''),
    'The output has changed. Raise the version in package.json, run this test again, and keep only the new record.',
  ).toMatchFileSnapshot(`output-version/${version}.txt`);
});
