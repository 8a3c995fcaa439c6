import { describe, expect, it } from 'vitest';
import { colourOf, flat } from '../support/cdn.ts';
import { decoded } from '../support/images.ts';
import { useService } from '../support/service.ts';

const service = useService();

const sizeIn = ({ headers }) => `${headers['x-image-width']}x${headers['x-image-height']}`;

describe('a drawing of a few pixels', () => {
  const drawing =
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2.4 1.4"><circle cx="1.2" cy="0.7" r="0.5"/></svg>';

  it.each([
    ['w=480', 480, 280],
    ['h=280', 480, 280],
    ['pct=20000', 480, 280],
    ['w=280&h=280&fit=cover', 280, 280],
    ['w=480&h=480&fit=contain&bg=0000', 480, 480],
  ])('keeps its shape with %s', async (query, width, height) => {
    const { data, ...size } = await decoded(await service.resize(drawing, `${query}&c=png`));
    expect(size).toMatchObject({ width, height });
    const inked = (length, pixel) =>
      Array.from({ length }, (_, i) => data[4 * pixel(i) + 3]).filter((alpha) => alpha > 127).length;
    const across = inked(width, (x) => (height / 2) * width + x);
    expect([across, inked(height, (y) => y * width + width / 2)]).toEqual([200, 200]);
  });
});

describe('a reply', () => {
  it("gives the size of MacPaint's page", async () => {
    expect(sizeIn(await service.upload('/resize?c=pntg', await flat('red')))).toBe('576x720');
    expect(sizeIn(await service.get('/canvas?w=9&h=9&c=pntg'))).toBe('576x720');
  });

  it.each(['webp', 'avif'])('from /canvas as %s can be exact, and state its resolution', async (codec) => {
    const canvas = await service.get(`/canvas?w=16&h=16&color=123456&c=${codec}&lossless&dpi=300`);
    expect(await colourOf(canvas)).toEqual([0x12, 0x34, 0x56]);
    expect((await service.upload('/metadata', canvas.body)).body.density).toBe(300);
  });
});
