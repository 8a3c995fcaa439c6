import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { CODECS } from '../src/codecs/registry.ts';
import { transform } from '../src/index.ts';
import { noise, waves } from './support/images.ts';
import { digest } from './support/jobs.ts';

// ETags and cache keys hold the package's version, so output must not change under one version. These are records of
// what this version makes, and no claim that it is right: other tests see to that.

const { version } = JSON.parse(readFileSync('package.json', 'utf8'));

/** The bytes that zlib and libaom make depend on the processor, so these formats are recorded by their samples. */
const BY_SAMPLES = ['png', 'apng', 'tiff', 'ico', 'exr', 'avif'];

async function fingerprint({ bytes, format, width, height, quality = '' }) {
  const content = BY_SAMPLES.includes(format) ? (await transform(bytes, { codec: 'raw' })).bytes : bytes;
  return `${format} ${width}x${height} ${quality} ${digest(content)}`;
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
  ...['text=Hi Привет مرحبا', 'radius=9'],
].map((query) => `${query}&c=png`);

it('makes the same output as long as its version stays the same', async () => {
  const fromRaw = ({ data, width, height }, channels, codec) =>
    transform(data, { raw: `${width}x${height},${channels},uint8`, codec });
  const sources = {
    jpeg: await fromRaw(waves(96, 64), 'rgb', 'jpeg'),
    rgba: await fromRaw(noise(96, 64, 4), 'rgba', 'png'),
  };
  const formats = CODECS.filter(({ writer }) => writer).map(
    ({ name }) => `w=31&c=${name}${name === 'avif' ? '&lossless' : ''}`,
  );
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
