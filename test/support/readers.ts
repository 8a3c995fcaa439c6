import { expect, vi } from 'vitest';
import { TruesizeError } from '../../src/base/errors.ts';
import { seededRandom } from './images.ts';

/** Opens and decodes a page, and holds the pixels to what the header promised. */
export async function readPage(codec, file, page = 0, request = {}) {
  const bytes = Buffer.from(file);
  expect(codec.reader.recognises(bytes)).toBe(true);
  const image = await codec.reader.open(bytes, page);
  const frames = await image.decode(request);
  const { width, height, channels } = { ...image.header, ...request.size };
  for (const frame of frames) expect(frame).toMatchObject({ width, height, channels });
  return { image, header: image.header, raster: frames[0], frames };
}

/** The error that reading ends in, or nothing. Sizes past a small limit are not decoded, as in the service. */
export async function failureOf(codec, file, request = {}) {
  try {
    const image = await codec.reader.open(Buffer.from(file), 0);
    image.metadata();
    if (image.header.width * image.header.height <= 1e6) await image.decode(request);
    return undefined;
  } catch (error) {
    return error;
  }
}

export async function expectCutsRefused(codec, file, request = {}) {
  for (const share of [0.1, 0.3, 0.6, 0.9]) {
    const error = await failureOf(codec, file.subarray(0, Math.floor(file.length * share)), request);
    expect(error?.code, `cut at ${share}`).toBe('damaged_image');
  }
}

/** Changes a few bytes at a time. The only outcomes allowed are a picture and an error of ours, in silence. */
export async function expectMutationsHandled(codec, file, runs, request = {}) {
  const random = seededRandom(file.length);
  const printers = (['log', 'warn', 'error'] as const).map((method) => vi.spyOn(console, method));
  for (let run = 0; run < runs; run++) {
    const copy = Buffer.from(file);
    for (let i = 0; i <= run % 3; i++)
      copy[Math.floor(random() * copy.length)] = [0, 255, random() * 256][run % 3];
    if (!codec.reader.recognises(copy)) continue;
    const error = await failureOf(codec, copy, request);
    if (error && !(error instanceof TruesizeError)) throw error;
  }
  for (const printer of printers) expect(printer).not.toHaveBeenCalled();
}
