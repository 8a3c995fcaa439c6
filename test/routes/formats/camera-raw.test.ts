import { describe, expect, it } from 'vitest';
import { dngOf, flatRgb, tiffTree } from '../../codecs/builders/tiff-tree.ts';
import { bytes, le16, le32 } from '../../support/bytes.ts';
import { painted, pixelAt } from '../../support/images.ts';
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

describe('a DNG of linear colours', () => {
  const light = (level) => Math.round(65535 * ((level / 255 + 0.055) / 1.055) ** 2.4);
  const LINEAR = { 254: 0, 256: 64, 257: 48, 258: [16, 16, 16], 259: 1, 262: 34892, 277: 3 };
  const sensorAt = (level) => ({ tags: LINEAR, strip: le16(...Array(64 * 48 * 3).fill(light(level))) });
  const version = { 50706: { type: 1, count: 4, value: bytes(1, 7, 0, 0) } };
  const behind = (first, sensor) =>
    tiffTree([{ ...first, tags: { ...first.tags, 254: 1, ...version }, subs: [sensor] }]);
  const jpegAt = async (level) => ({
    tags: { 256: 32, 257: 24, 259: 7, 262: 6 },
    strip: await flat([level, level, level], 32, 24).jpeg().toBuffer(),
  });
  const levelOf = async (file, query) => pixelAt(await shown(service, file, query), 9, 9).slice(0, 1);

  it.each([
    [21, 21],
    [60, 118],
  ])('with data at level %i is as bright as its preview at %i', async (data, preview) => {
    for (const first of [await jpegAt(preview), flatRgb(16, 12, [preview, preview, preview])])
      expectNear(await levelOf(behind(first, sensorAt(data))), [preview], 2);
  });

  // Two stops above level 30 is level 64.
  it.each([
    [0, 30],
    [2, 64],
  ])('without a preview gets its baseline exposure of %i stops', async (stops, level) => {
    const { tags, strip } = sensorAt(30);
    const exposure = { 50730: { type: 10, count: 1, value: bytes(le32(stops, 1)) } };
    expectNear(await levelOf(tiffTree([{ tags: { ...tags, ...version, ...exposure }, strip }])), [level]);
  });

  it('in JPEG XL gives its preview where that is large enough, and else its data', async () => {
    const halves = painted(64, 48, 3, 'uint16', (x) => light(x < 32 ? 80 : 160) / 65535);
    const strip = await service.resize(Buffer.from(halves.data.buffer), 'raw=64x48,rgb,u16le&c=jxl&lossless');
    const file = behind(await jpegAt(120), { tags: { ...LINEAR, 259: 52546 }, strip });
    expectNear([...(await levelOf(file, 'w=32')), ...(await levelOf(file, 'w=48'))], [120, 80], 2);
  });

  it('in an unknown coding gives its preview, and is not called damaged', async () => {
    const file = behind(await jpegAt(120), { tags: { ...LINEAR, 259: 9 }, strip: bytes(1, 2, 3, 4) });
    expectNear(await levelOf(file, 'w=20'), [120]);
    expectProblem(
      await service.upload('/resize', file),
      422,
      'unsupported_content',
      /compression 9.*32 by 24/,
    );
  });
});
