import { describe, expect, it } from 'vitest';
import { pngChunks } from '../../src/containers/png-chunks.ts';
import { decoded, maxDifference, pixelAt } from '../support/images.ts';
import { expectProblem, useService } from '../support/service.ts';

const service = useService();

async function canvas(query) {
  const response = await service.get(`/canvas?w=5&h=3&${query}`);
  expect(response.status, response.body.detail).toBe(200);
  return response.body;
}

const paletteOf = (file) =>
  Buffer.from([...pngChunks(file)].find(({ type }) => type === 'PLTE').data)
    .toString('hex')
    .match(/.{6}/g);
const ramp = (count) =>
  Array.from({ length: count }, (_, i) => Buffer.alloc(3, (i * 255) / (count - 1)).toString('hex'));

describe('/canvas', () => {
  it.each([
    ['color=teal', [0, 128, 128]],
    ['color=10203040', [16, 32, 48, 64]],
    ['color=00000080&bits=24', [127, 127, 127]],
    ['color=010203&bits=64', [257, 514, 771, 65535]],
    ['color=12345678fffe&bits=48', [0x1234, 0x5678, 0xfffe]],
    ['color=0001000200038001&bits=64', [1, 2, 3, 0x8001]],
    ['', [0, 0, 0]],
    ['bits=32', [0, 0, 0, 0]],
  ])('fills every pixel for "%s"', async (query, pixel) => {
    const { data, width, height } = await decoded(await canvas(`c=png&${query}`));
    expect([width, height, [...data]]).toEqual([5, 3, Array(15).fill(pixel).flat()]);
  });

  it.each([
    ['bits=8', ramp(256), '000000'],
    ['bits=8&color=5a5a5a', ramp(256), '5a5a5a'],
    ['bits=4&color=707070', ramp(16), '777777'],
    ['bits=1&color=white', ramp(2), 'ffffff'],
    ['bits=4&index=3', ramp(16), '333333'],
    ['bits=4&index=3&color=orange', ramp(16).with(3, 'ffa500'), 'ffa500'],
    ['index=3', ramp(256), '030303'],
    ['bits=4&color=orange', ['ffa500', ...Array(15).fill('000000')], 'ffa500'],
    ['bits=1&palette=red,blue&color=2020c0', ['ff0000', '0000ff'], '0000ff'],
    ['palette=red,blue&index=1&color=red', ['ff0000', '0000ff'], '0000ff'],
    ['bits=1&palette=red,blue', ['ff0000', '0000ff'], 'ff0000'],
  ])('follows the palette rules for %s', async (query, palette, fill) => {
    const file = await canvas(`c=png&${query}`);
    expect(paletteOf(file)).toEqual(palette);
    expect(Buffer.from(pixelAt(await decoded(file), 4, 2)).toString('hex')).toBe(fill);
  });

  it('is a JPEG by default, which shows a palette entry as its colour', async () => {
    const response = await service.get('/canvas?w=5&h=3&palette=red,blue&index=1');
    expect(response.headers).toMatchObject({
      'content-type': 'image/jpeg',
      'x-image-width': '5',
      'x-image-height': '3',
    });
    expect(maxDifference(pixelAt(await decoded(response.body), 0, 0), [0, 0, 255])).toBeLessThanOrEqual(2);
  });

  it('packs 5-6-5', async () => {
    expect((await canvas('c=raw&bits=16&color=lime')).toString('hex')).toBe('e007'.repeat(15));
  });

  it.each([
    ['w=5', /both width and height/],
    ['w=5&h=5&c=png&bits=4&palette=red,blue', /must be complete: bits=4 takes 16 colours, not 2/],
    ['w=5&h=5&c=png&bits=1&index=2', /from 0 to 1 at bits=1/],
    ['w=5&h=5&c=png&bits=24&index=2', /index needs bits of 1, 4 or 8/],
    ['w=5&h=5&bits=32', /JPEG has no depth of 32/],
    ['w=600&h=5&c=pntg', /holds at most 576 by 720/],
  ])('refuses %s', async (query, detail) => {
    expectProblem(await service.get(`/canvas?${query}`), 400, 'invalid_parameter', detail);
  });

  it('obeys the pixel limit', async () => {
    expectProblem(await service.get('/canvas?w=60000&h=60000'), 413, 'too_many_pixels');
  });
});
