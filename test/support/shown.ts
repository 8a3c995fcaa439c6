import { expect } from 'vitest';
import { decoded, maxDifference, painted, pixelAt, toSharp } from './images.ts';

export const RED = [255, 0, 0, 255];
export const GREEN = [0, 255, 0, 255];
export const BLUE = [0, 0, 255, 255];
export const CLEAR = [0, 0, 0, 0];

/** The RGBA picture that the service makes of a file. */
export const shown = async (service, file, query = '') =>
  decoded(await service.resize(file, `c=png&b=32&${query}`));

export const colourOf = async (service, file, query = '') => pixelAt(await shown(service, file, query), 0, 0);

export const factsOf = async (service, file) => (await service.upload('/metadata', file)).body;

export const expectNear = (colour, expected, levels = 1) =>
  expect(maxDifference(colour.slice(0, expected.length), expected), `${colour}`).toBeLessThanOrEqual(levels);

export const flat = (colour, width = 8, height = 8) =>
  toSharp(painted(width, height, 3, 'uint8', (_x, _y, c) => colour[c] / 255));
