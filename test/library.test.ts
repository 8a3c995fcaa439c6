import { createReadStream, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { analyse, metadata, resample, TruesizeError, transform, variants } from '../src/index.ts';
import { exactResize } from './support/exact-resize.ts';
import { decoded, maxDifference, noise, pixelAt, toSharp } from './support/images.ts';
import { scratchFolder } from './support/tools.ts';

const photo = await toSharp(noise(300, 200)).png().toBuffer();
const path = join(scratchFolder(), 'photo 1.png');
writeFileSync(path, photo);

it("transforms bytes with the parameters of /resize, and leaves the caller's bytes alone", async () => {
  const before = Buffer.from(photo);
  const result = await transform(photo, { w: 30, codec: 'webp', crop: [0, 0, 100, 200], linear: true });
  expect(result).toMatchObject({ width: 30, height: 60, format: 'webp', mediaType: 'image/webp' });
  expect(await decoded(result.bytes)).toMatchObject({ width: 30, height: 60 });
  expect(photo.equals(before)).toBe(true);
});

it('makes a set of variants, from objects and from lists', async () => {
  const set = await variants(photo, {
    widths: [30, 900],
    codecs: 'webp',
    variants: { icon: { h: 8, c: 'png' } },
  });
  expect(set.source).toEqual({ format: 'png', width: 300, height: 200 });
  const sizes = set.variants.map(async ({ file, bytes }) => [file, (await decoded(bytes)).width]);
  expect(await Promise.all(sizes)).toEqual([
    ['icon.png', 12],
    ['30.webp', 30],
    ['300.webp', 300],
  ]);
});

it.each([
  ['an ArrayBuffer', () => new Uint8Array(photo).buffer],
  ['a Blob', () => new Blob([photo])],
  ['a Node stream', () => createReadStream(path, { highWaterMark: 999 })],
  ['a web stream', () => new Response(photo).body],
  ['a file URL', () => pathToFileURL(path)],
])('takes %s', async (_, input) => {
  expect(await transform(input(), { w: 30 })).toMatchObject({ width: 30, height: 20 });
});

it('reads no file that a string names, and says when one is missing', async () => {
  for (const text of [path, pathToFileURL(path).href])
    await expect(transform(text)).rejects.toThrow(/pathToFileURL/);
  await expect(transform(pathToFileURL(`${path}x`))).rejects.toMatchObject({ code: 'not_found' });
});

it('gives up on a stream that fails or stays silent', async () => {
  await expect(transform(createReadStream(`${path}x`))).rejects.toMatchObject({ code: 'not_found' });
  for (const silent of [new PassThrough(), new ReadableStream()])
    await expect(transform(silent, {}, { signal: AbortSignal.timeout(9) })).rejects.toMatchObject({
      name: 'TimeoutError',
    });
});

it('takes a second image in the same ways', async () => {
  const dot = await toSharp(noise(1, 1, 3, 'uint8', 7))
    .png()
    .toBuffer();
  for (const overlay of [{ bytes: dot }, new Blob([dot])]) {
    const { bytes } = await transform(photo, { w: 9, c: 'png' }, { extras: { overlay } });
    expect(pixelAt(await decoded(bytes), 0, 0)).toEqual([...noise(1, 1, 3, 'uint8', 7).data]);
  }
});

it('describes and measures, as the routes do', async () => {
  expect(await metadata(photo)).toMatchObject({ format: 'png', width: 300, height: 200 });
  const [red, green, blue] = pixelAt(noise(300, 200), 2, 1);
  expect((await analyse(photo, { at: '2,1' })).points).toMatchObject([{ red, green, blue }]);
});

it('gives warnings with the result', async () => {
  expect((await transform(photo, { w: 9, rotate: 45 })).warnings).toEqual([expect.stringContaining('angle')]);
});

it('gives warnings about what could not be drawn', async () => {
  const file = Buffer.from('<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><script/></svg>');
  expect((await transform(photo, {}, { extras: { overlay: file } })).warnings).toEqual([
    expect.stringContaining('scripts'),
  ]);
});

it('fails with an error that has a code', async () => {
  await expect(transform(photo, { widht: 3 })).rejects.toMatchObject({ code: 'unknown_parameter' });
  await expect(transform(photo.subarray(0, 500))).rejects.toBeInstanceOf(TruesizeError);
});

describe('resample', () => {
  const [source, size] = [noise(30, 20, 3, 'float32'), { width: 11, height: 7 }];
  const exact = exactResize(source, 11, 7);
  const clipped = (white) => exact.map((sample) => white * Math.min(1, Math.max(0, sample)));

  it('takes and gives doubles', () => {
    const { data } = resample({ ...source, data: Float64Array.from(source.data) }, size);
    expect(data).toBeInstanceOf(Float64Array);
    expect(maxDifference(data, exact)).toBeLessThan(1e-6);
  });

  it('knows that white is 1023 in 10 bits, and keeps to that or widens it', () => {
    const tens = {
      ...source,
      data: Uint16Array.from(source.data, (sample) => Math.round(1023 * sample)),
      bitDepth: 10,
    };
    expect(maxDifference(resample(tens, size).data, clipped(1023))).toBeLessThan(1);
    expect(maxDifference(resample(tens, { ...size, bitDepth: 16 }).data, clipped(65535))).toBeLessThan(32);
    expect(maxDifference(resample(tens, { ...size, type: 'uint8' }).data, clipped(255))).toBeLessThan(0.7);
  });

  it('keeps the mean of a grey that lies between the levels of its depth only with dither', () => {
    const grey = { data: new Uint8Array(64 * 64).fill(100), width: 64, height: 64, channels: 1 };
    const [plain, dithered] = ['none', 'fs'].map(
      (dither) => resample(grey, { width: 48, height: 48 }, { depth: 2, dither }).data,
    );
    expect([new Set(plain), new Set(dithered)]).toEqual([new Set([85]), new Set([85, 170])]);
    expect(Math.abs(dithered.reduce((sum, level) => sum + level, 0) / dithered.length - 100)).toBeLessThan(1);
  });

  it('refuses more bits than the samples have', () => {
    expect(() => resample({ ...noise(4, 4), bitDepth: 10 }, size)).toThrow(/from 1 to 8/);
    expect(() => resample(source, size, { depth: 4 })).toThrow(/integer samples/);
  });
});
