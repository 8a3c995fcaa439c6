import { describe, expect, it } from 'vitest';
import { flatRgb, tiffTree } from '../../codecs/builders/tiff-tree.ts';
import { useService } from '../../support/service.ts';
import { BLUE, colourOf, expectNear, factsOf, RED, shown } from '../../support/shown.ts';

const service = useService();

describe('a TIFF', () => {
  const pixel = (tags, strip) => ({ tags: { 256: 1, 257: 1, 258: 8, ...tags }, strip });
  const [thumbnail, picture] = [flatRgb(2, 2, [0, 255, 0], { 254: 1 }), flatRgb(8, 6, [255, 0, 0])];

  it.each([
    [
      'an extra channel that is not alpha',
      [pixel({ 262: 2, 277: 4, 338: 0 }, [200, 60, 30, 0])],
      [200, 60, 30, 255],
    ],
    ['grey and such a channel', [pixel({ 262: 1, 277: 2, 338: 0 }, [99, 0])], [99, 99, 99, 255]],
    ['RGB with no photometric tag', [pixel({ 277: 3 }, [200, 60, 30])], [200, 60, 30, 255]],
    ['RGBA with none', [pixel({ 277: 4, 338: 2 }, [200, 60, 30, 51])], [200, 60, 30, 51]],
    ['a palette with none', [pixel({ 258: 1, 320: [0, 65535, 0, 0, 0, 0] }, [0x80])], RED],
    ['no inks and no such tag', [pixel({ 277: 4 }, [0, 0, 0, 0])], [255, 255, 255, 255]],
    ['its thumbnail first', [thumbnail, picture], RED],
    ['its picture under its thumbnail', [{ ...thumbnail, subs: [picture] }], RED],
  ])('is read with %s', async (_, pages, colour) =>
    expectNear(await colourOf(service, tiffTree(pages)), colour),
  );

  it('counts no reduced picture as a page', async () => {
    const file = tiffTree([thumbnail, picture, { ...thumbnail }, flatRgb(4, 4, [0, 0, 255])]);
    expect(await factsOf(service, file)).toMatchObject({ width: 8, height: 6, frames: 2 });
    expect(await colourOf(service, file, 'page=2')).toEqual(BLUE);
  });

  it.each([1, 500, 2 ** 31])('is read before a pointer to %i', async (end) => {
    expect(await colourOf(service, tiffTree([picture], end))).toEqual(RED);
  });

  it('is stretched to its paper if it is a fax, and not if it is a photograph', async () => {
    const resolution = { 282: 204, 283: 98 };
    const fax = tiffTree([
      pixel({ 256: 408, 257: 196, 258: 1, 262: 0, ...resolution }, Buffer.alloc(51 * 196)),
    ]);
    expect(await shown(service, fax, 'w=100')).toMatchObject({ width: 100, height: 100 });
    expect(await factsOf(service, fax)).toMatchObject({ width: 408, height: 408, density: 204 });
    expect(await factsOf(service, tiffTree([flatRgb(8, 6, [1, 2, 3], resolution)]))).toMatchObject({
      height: 6,
      verticalDensity: 98,
    });
  });
});
