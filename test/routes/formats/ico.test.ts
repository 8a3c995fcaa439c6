import { describe, expect, it } from 'vitest';
import { icoOf, maskedSquare } from '../../codecs/builders/ico.ts';
import { decoded, pixelAt } from '../../support/images.ts';
import { expectProblem, useService } from '../../support/service.ts';
import { BLUE, colourOf, factsOf, flat, RED, shown } from '../../support/shown.ts';

const service = useService();

describe('an icon', () => {
  const made = async () =>
    icoOf([
      maskedSquare(16, 8, [1], [[0, 0, 0, 0], [0, 0, 255, 0], Array(254 * 4).fill(0)]),
      await flat(BLUE, 64, 64).png().toBuffer(),
      maskedSquare(32, 24, [255, 255, 255]),
      maskedSquare(32, 32, [0, 255, 0, 51]),
    ]);

  it.each([
    ['', 64, BLUE],
    ['w=16', 16, RED],
    ['w=20', 20, [0, 255, 0, 51]],
    ['w=33', 33, BLUE],
    ['w=16&dpr=2', 32, [0, 255, 0, 51]],
    ['page=1', 16, RED],
    ['page=2&w=16', 16, BLUE],
  ])('gives for "%s" the entry that fits', async (query, width, colour) => {
    const picture = await shown(service, await made(), query);
    expect([picture.width, pixelAt(picture, 8, 8)]).toEqual([width, colour]);
  });

  it('takes its mask for alpha, and is described by its largest entry', async () => {
    expect((await colourOf(service, await made(), 'page=3'))[3]).toBe(0);
    expect(await factsOf(service, await made())).toMatchObject({ format: 'ico', width: 64, frames: 4 });
  });

  it('is written up to 256 pixels', async () => {
    const file = await service.resize(await made(), 'c=ico&w=256');
    expect([...file.subarray(0, 8)]).toEqual([0, 0, 1, 0, 1, 0, 0, 0]);
    expect(await decoded(file.subarray(file.readUInt32LE(18)))).toMatchObject({ width: 256, channels: 4 });
    expectProblem(await service.upload('/resize?c=ico&w=257', file), 400, 'invalid_parameter', /at most 256/);
  });
});
