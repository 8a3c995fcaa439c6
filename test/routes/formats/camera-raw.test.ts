import { describe, expect, it } from 'vitest';
import { dngOf } from '../../codecs/builders/tiff-tree.ts';
import { bytes } from '../../support/bytes.ts';
import { pixelAt } from '../../support/images.ts';
import { expectProblem, useService } from '../../support/service.ts';
import { expectNear, factsOf, flat, shown } from '../../support/shown.ts';

const service = useService();

describe('a raw file', () => {
  const strongest = (colour) => colour.indexOf(Math.max(...colour.slice(0, 3)));
  const preview = (width, height) => flat([255, 255, 0], width, height).jpeg().toBuffer();

  it.each(['', 'w=16'])('is developed where its JPEG is small, for "%s"', async (query) => {
    const file = dngOf({ previews: [await preview(32, 24)] });
    expect(await factsOf(service, file)).toMatchObject({ format: 'camera-raw', width: 64, height: 48 });
    const picture = await shown(service, file, query);
    expect([0.25, 0.75].map((x) => strongest(pixelAt(picture, x * picture.width, 6)))).toEqual([0, 2]);
  });

  it('is turned as the camera was held', async () => {
    const picture = await shown(service, dngOf({ tags: { 274: { type: 3, count: 1, value: bytes(6, 0) } } }));
    expect([picture.width, strongest(pixelAt(picture, 9, 9)), strongest(pixelAt(picture, 9, 55))]).toEqual([
      48, 0, 2,
    ]);
  });

  it("gives the camera's JPEG of full size", async () => {
    const picture = await shown(service, dngOf({ previews: [await preview(16, 12), await preview(60, 44)] }));
    expect(picture.width).toBe(60);
    expectNear(pixelAt(picture, 9, 9), [255, 255, 0], 2);
  });

  it('is refused where it has neither', async () => {
    expectProblem(
      await service.upload('/resize', dngOf().subarray(0, -999)),
      422,
      'damaged_image',
      /cut short/,
    );
    const unknown = bytes('FUJIFILMCCD-RAW ', await preview(160, 120));
    expectProblem(
      await service.upload('/resize', unknown),
      422,
      'unsupported_content',
      /no JPEG of full size/,
    );
  });
});
