import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { GAIN_MAP_FORMS, withSegment, withXmp } from '../codecs/builders/gain-map.ts';
import { exifBlock } from '../metadata/samples.ts';
import { be16, be32, bytes } from '../support/bytes.ts';
import { decoded, maxDifference, painted, pixelAt, toSharp } from '../support/images.ts';
import { useService } from '../support/service.ts';

const service = useService();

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

  describe('and the colours that the gains apply in', () => {
    const ISO = 'urn:iso:std:iso:ts:21496:-1\0';
    const tagged = (profile) =>
      toSharp(painted(128, 64, 3, 'uint8', (_x, _y, c) => c / 3))
        .withIccProfile(profile)
        .jpeg()
        .toBuffer();
    async function marksOf(file, query) {
      const output = await service.resize(file, `w=64&hdr=keep&${query}`);
      const map = output.subarray(output.lastIndexOf('\xff\xd8\xff', undefined, 'latin1'));
      return [map[map.indexOf(ISO) + ISO.length + 4] & 0x40, (await sharp(map).metadata()).icc];
    }
    const p3 = async () => (await sharp(await tagged('p3')).metadata()).icc;

    it.each([0, 0x40])("keeps the flag %i and the map's profile", async (flag) => {
      const file = bytes(await picture(), GAIN_MAP_FORMS['ISO 21496-1'](await tagged('p3'), flag));
      expect(await marksOf(file, '')).toEqual([flag, await p3()]);
    });

    it("names the photo's primaries once the photo is converted from them", async () => {
      const map = await toSharp(painted(64, 32, 3, 'uint8', (_x, _y, c) => c / 3))
        .jpeg()
        .toBuffer();
      const file = bytes(await tagged('p3'), GAIN_MAP_FORMS['ISO 21496-1'](map));
      expect([await marksOf(file, ''), await marksOf(file, 'm=all')]).toEqual([
        [0, await p3()],
        [0x40, undefined],
      ]);
    });
  });

  it.each([
    ['rotate=90', [0, 255, 0, 0]],
    ['flip=v&linear', [0, 0, 255, 0]],
    ['crop=0,0,60,64', [255, 255, 0, 0]],
    ['w=64&h=128&fit=contain&bg=white', [0, 0, 0, 0]],
    ['text=Hello&textAt=top-left&textSize=40&textMargin=0&textBackground=red', [0, 0, 0, 0]],
    ['crop=0,0,60,64&radius=max', [0, 0, 0, 0]],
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
