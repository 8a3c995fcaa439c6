import { expect, it } from 'vitest';
import { TruesizeError, transform } from '../src/index.ts';
import { decoded, noise, toSharp } from './support/images.ts';

const photo = await toSharp(noise(300, 200)).png().toBuffer();

it("transforms bytes with the parameters of /resize, and leaves the caller's bytes alone", async () => {
  const before = Buffer.from(photo);
  const result = await transform(photo, { w: 30, codec: 'webp', crop: [0, 0, 100, 200], linear: true });
  expect(result).toMatchObject({ width: 30, height: 60, format: 'webp', mediaType: 'image/webp' });
  expect(await decoded(result.bytes)).toMatchObject({ width: 30, height: 60 });
  expect(photo.equals(before)).toBe(true);
});

it('takes an ArrayBuffer, and says so when given a path', async () => {
  expect(await transform(await new Response(photo).arrayBuffer(), { w: 30 })).toMatchObject({
    width: 30,
    height: 20,
  });
  await expect(transform('photo.png')).rejects.toThrow(/Buffer, Uint8Array or ArrayBuffer/);
});

it('fails with an error that has a code', async () => {
  await expect(transform(photo, { widht: 3 })).rejects.toMatchObject({ code: 'unknown_parameter' });
  await expect(transform(photo.subarray(0, 500))).rejects.toBeInstanceOf(TruesizeError);
});
