import { expect, vi } from 'vitest';
import { runRounds } from '../../tools/fuzz/run.ts';
import { fileTarget } from '../../tools/fuzz/targets/files.ts';

/** Gives all frames of an animation, a drawing at a `size`, or else the chosen page. */
async function decodeAs(image, { allFrames, size, ...request }) {
  if (size) return [await image.offers.drawing.draw(size, Infinity)];
  if (!allFrames || !image.frames) return [await image.decode(request)];
  const frames = [];
  for await (const frame of image.frames()) frames.push(frame);
  return frames;
}

/** Opens and decodes a page, and holds the pixels to what the header promised. */
export async function readPage(codec, file, page = 0, request = {}) {
  const bytes = Buffer.from(file);
  expect(codec.reader.recognises(bytes)).toBe(true);
  const image = await codec.reader.open(bytes, page);
  const frames = await decodeAs(image, request);
  const { width, height, channels } = { ...image.header, ...request.size };
  for (const frame of frames) expect(frame).toMatchObject({ width, height, channels });
  return { image, header: image.header, raster: frames[0], frames };
}

/** The error that reading ends in, or nothing. Sizes past a small limit are not decoded, as in the service. */
export async function failureOf(codec, file, request = {}) {
  try {
    const image = await codec.reader.open(Buffer.from(file), 0);
    image.metadata();
    if (image.header.width * image.header.height <= 1e6) await decodeAs(image, request);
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

/** Gives how many rounds ended in each way. The only outcomes allowed are a result and an error of ours, in silence. */
export async function expectSurvives(target, rounds) {
  const printers = (['log', 'warn', 'error'] as const).map((method) => vi.spyOn(console, method));
  const outcomes = await runRounds(target, rounds);
  for (const printer of printers) expect(printer).not.toHaveBeenCalled();
  return outcomes;
}

/** For a file that the fuzzer has no seed like, such as one from an outside program. */
export const expectMutationsHandled = (codec, file, rounds) =>
  expectSurvives(
    fileTarget(codec.name, () => [file]),
    rounds,
  );
