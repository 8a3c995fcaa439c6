import sharp from 'sharp';
import { expect, it } from 'vitest';
import { painted, toSharp } from '../support/images.ts';
import { runTransform } from '../support/jobs.ts';

/** Flat bars on white, which a lossless coder would take for a drawing. */
const bars = () => toSharp(painted(256, 128, 3, 'uint8', (x, y) => (x < 16 || y < 16 ? 1 : (x & 32) / 64)));

it.each(['jpeg', 'webp'])('leaves a %s lossy under codec=auto, with trim as without', async (format) => {
  const file = await bars().toFormat(format, { quality: 100 }).toBuffer();
  for (const query of ['c=auto', 'c=auto&trim']) {
    const { result } = await runTransform(file, query);
    expect(result.bytes.toString('latin1', 8, 16), query).toBe('WEBPVP8 ');
  }
  const { result } = await runTransform(await sharp(file).png().toBuffer(), 'c=auto&trim');
  expect(result.quality).toBeUndefined();
});
