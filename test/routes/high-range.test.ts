import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { exrOf, pfmOf } from '../codecs/builders/exr.ts';
import { GAIN_MAP_FORMS, withSegment, withXmp } from '../codecs/builders/gain-map.ts';
import { pngOf } from '../codecs/builders/png.ts';
import { exifBlock } from '../metadata/samples.ts';
import { be16, be32, bytes } from '../support/bytes.ts';
import { decoded, maxDifference, painted, pixelAt, toSharp } from '../support/images.ts';
import { useService } from '../support/service.ts';

const service = useService();

const floatsOf = async (file, query = '') =>
  new Float32Array(new Uint8Array(await service.resize(file, `c=raw&b=96&${query}`)).buffer);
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
      const data = await floatsOf(await service.resize(pfmOf(sphere), `w=32&p=hwvp&${query}`));
      expect(mean(data) / mean(sphere.data)).toBeCloseTo(1, 2);
      expect(Math.max(...data)).toBeGreaterThan(1.8e5);
      expect(data[8 * 32 * 3] / data[(9 * 32 - 1) * 3]).toBeCloseTo(1, 2);
    },
  );

  it("get sRGB's curve where their format holds light, and lose it on the way back", async () => {
    expect(await levelsOf(exrOf({ Y: [0.2159] }))).toEqual([128, 128, 128]);
    const [light] = await floatsOf(await service.resize(pngOf([128, 128, 128]), 'c=exr'));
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

describe('JPEG XL', () => {
  it('is written with an ordinary file type, and not picked by codec=auto', async () => {
    const file = pngOf([1, 2, 3]);
    const { headers, body } = await service.upload('/resize?c=jxl', file);
    expect([headers['content-type'], ...body.subarray(0, 2)]).toEqual(['image/jxl', 0xff, 0x0a]);
    expect((await service.upload('/resize?c=auto', file).accept('image/jxl,*/*')).type).toBe('image/png');
  });
});

describe('hdr=keep', () => {
  const grey = (width, height, paint) =>
    toSharp(painted(width, height, 1, 'uint8', paint))
      .jpeg({ quality: 100 })
      .toBuffer();
  const picture = () =>
    toSharp(painted(128, 64, 3, 'uint8', () => 0.5))
      .jpeg()
      .toBuffer();
  /** Its gain is in the top left quarter. */
  const photo = async (form = GAIN_MAP_FORMS['Ultra HDR']) =>
    bytes(await picture(), form(await grey(64, 32, (x, y) => Number(x < 32 && y < 16))));

  /** As libultrahdr finds it. */
  async function mapOf(output) {
    const { image } = (await sharp(output).metadata()).gainMap;
    const map = await decoded(image);
    const corners = [0.1, 0.9].flatMap((y) =>
      [0.1, 0.9].map((x) => pixelAt(map, Math.floor(x * map.width), Math.floor(y * map.height))[0]),
    );
    return { ...map, corners, xmp: String((await sharp(image).metadata()).xmp) };
  }

  it.each(Object.keys(GAIN_MAP_FORMS))('carries a map in the form of %s', async (name) => {
    const { width, corners, xmp } = await mapOf(
      await service.resize(await photo(GAIN_MAP_FORMS[name]), 'w=64&hdr=keep'),
    );
    expect([width, corners]).toEqual([64, [255, 0, 0, 0]]);
    expect(xmp).toMatch(/GainMapMax="2".*HDRCapacityMax="2"/s);
  });

  it.each([
    ['rotate=90', [0, 255, 0, 0]],
    ['flip=v&linear', [0, 0, 255, 0]],
    ['crop=0,0,60,64', [255, 255, 0, 0]],
    ['w=64&h=128&fit=contain&bg=white', [0, 0, 0, 0]],
    ['w=40&h=40&fit=cover&position=left&c=auto&m=all&effort=9', [255, 255, 0, 0]],
  ])('follows %s', async (query, corners) => {
    const { body, headers } = await service
      .upload(`/resize?hdr=keep&${query}`, await photo())
      .accept('image/avif,*/*');
    const map = await mapOf(body);
    expect(maxDifference(map.corners, corners)).toBeLessThanOrEqual(2);
    expect(map.width / map.height).toBeCloseTo(headers['x-image-width'] / headers['x-image-height'], 1);
  });

  it("follows the orientation, and puts Apple's older levels into stops", async () => {
    const note = bytes(
      'Apple iOS\0\0\x01MM',
      be16(2, 33, 10),
      be32(1, 44),
      be16(48, 10),
      be32(1, 52, 0),
      be32(3, 2, 0, 1),
    );
    const tagged = withSegment(
      await picture(),
      0xe1,
      'Exif\0\0',
      exifBlock({ image: { 274: ['short', 6] }, note }),
    );
    const map = withXmp(
      await grey(64, 32, (x) => (x < 32 ? 0.6 : 0)),
      'xmlns:a="http://ns.apple.com/HDRGainMap/1.0/" a:HDRGainMapVersion="65536"',
    );
    const { corners, xmp } = await mapOf(await service.resize(bytes(tagged, map), 'hdr=keep'));
    expect(xmp).toContain('GainMapMax="3"');
    const level = (255 * Math.log2(1 + 7 * ((0.6 + 0.099) / 1.099) ** (1 / 0.45))) / 3;
    expect(maxDifference(corners, [level, level, 0, 0])).toBeLessThanOrEqual(1.5);
  });

  it('is off by default, and does nothing to a photo without a map', async () => {
    const plain = await service.resize(await picture());
    expect(await service.resize(await photo())).toEqual(plain);
    expect(await service.resize(await picture(), 'hdr=keep')).toEqual(plain);
  });

  it('says when the map is lost', async () => {
    const stale = bytes(await picture(), GAIN_MAP_FORMS.Apple(await grey(32, 32, () => 1)));
    for (const [file, query] of [
      [await photo(), 'c=webp'],
      [await photo(), 'invert'],
      [stale, ''],
      [(await photo()).subarray(0, -60), ''],
    ]) {
      expect(
        (await service.upload(`/resize?hdr=keep&${query}`, file)).headers['x-metadata-dropped'],
        query,
      ).toBe('gainmap');
    }
  });
});
