import { expect } from 'vitest';
import { readPage } from './readers.ts';

/** The samples of a file's picture, as a plain array. */
export const samplesOf = async (codec, file, request = {}) => [
  ...(await readPage(codec, file, 0, request)).raster.data,
];

export async function expectRefused(codec, file, code, message) {
  expect(codec.reader.recognises(file)).toBe(true);
  const reading = codec.reader.open(file, 0).then((image) => image.decode());
  await expect(reading).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
}
