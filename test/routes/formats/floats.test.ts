import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { exrOf, pfmOf } from '../../codecs/builders/exr.ts';
import { pngOf } from '../../codecs/builders/png.ts';
import { FLOAT_READERS } from '../../support/float-readers.ts';
import { decoded, maxDifference, painted } from '../../support/images.ts';
import { useService } from '../../support/service.ts';

const service = useService();

/** The samples of the file that a query makes, as an independent reader finds them. */
const floatsOf = async (file, query) =>
  FLOAT_READERS[new URLSearchParams(query).get('c')](await service.resize(file, query));
const levelsOf = async (file, query = '') => [
  ...(await decoded(await service.resize(file, `c=png&b=24&${query}`))).data,
];

describe('floats', () => {
  // A sun on the seam, far past what a half holds.
  const sphere = painted(
    64,
    32,
    3,
    'float32',
    (x, y) => 0.5 + 2e5 * Math.exp(-(Math.min(x + 0.5, 63.5 - x) ** 2 + (y - 15.5) ** 2) / 50),
  );
  const mean = (data) => data.reduce((sum, value) => sum + value) / data.length;

  it.each(['c=exr', 'c=hdr', 'c=pfm', 'c=tiff&b=96', 'c=tiff&b=128', 'c=exr&linear'])(
    'keep their light in a sphere with %s',
    async (query) => {
      const data = await floatsOf(pfmOf(sphere), `w=32&p=hwvp&${query}`);
      expect(mean(data) / mean(sphere.data)).toBeCloseTo(1, 2);
      expect(Math.max(...data)).toBeGreaterThan(1.8e5);
      expect(data[8 * 32 * 3] / data[(9 * 32 - 1) * 3]).toBeCloseTo(1, 2);
    },
  );

  it.each([
    ['c=exr', 0],
    ['c=pfm', 0],
    ['c=tiff&b=96', 0],
    ['c=hdr', 1 / 32],
  ])('keep each sample in its place with %s', async (query, tolerance) => {
    const light = painted(20, 18, 3, 'float32', (x, y, c) => 1 + x / 16 + y / 8 + c);
    const source = await service.resize(pfmOf(light), 'c=exr');
    expect(maxDifference(await floatsOf(source, query), light.data)).toBeLessThanOrEqual(tolerance);
  });

  it("get sRGB's curve where their format holds light, and lose it on the way back", async () => {
    expect(await levelsOf(exrOf({ Y: [0.2159] }))).toEqual([128, 128, 128]);
    const [light] = await floatsOf(pngOf([128, 128, 128]), 'c=exr');
    expect(light).toBeCloseTo(0.2159, 4);
  });

  it('are not tone mapped for a white that was rounded up', async () => {
    const file = pfmOf({ width: 2, height: 1, channels: 1, data: Float32Array.of(0.2, 1.00003) });
    expect(await levelsOf(file)).toEqual([51, 51, 51, 255, 255, 255]);
  });

  it("are not tone mapped for a filter's ringing, but are for one bright light", async () => {
    const line = (peak) =>
      pfmOf({
        width: 40,
        height: 1,
        channels: 1,
        data: new Float32Array(40).fill(0.2).fill(1, 20).fill(peak, 39),
      });
    expect((await levelsOf(await service.resize(line(1), 'w=99&h=1&c=pfm')))[0]).toBe(51);
    expect((await levelsOf(line(1.5)))[0]).not.toBe(51);
  });

  it('are written to TIFF only when bits asks', async () => {
    expect((await sharp(await service.resize(pfmOf(sphere), 'c=tiff')).metadata()).depth).toBe('ushort');
  });
});
