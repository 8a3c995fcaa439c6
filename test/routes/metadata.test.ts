import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { writeJpegSegment } from '../../src/containers/jpeg-segments.ts';
import { writePngChunk } from '../../src/containers/png-chunks.ts';
import { embedInPng } from '../../src/metadata/containers/png.ts';
import {
  alt,
  exifBlock,
  gpano,
  iptcBlock,
  picture,
  propertiesOf,
  tagsOf,
  xmpBlock,
} from '../metadata/samples.ts';
import { decoded, maxDifference, noise, painted, toSharp } from '../support/images.ts';
import { expectProblem, useService } from '../support/service.ts';

const service = useService();

const withSegment = (file, marker, ...parts) =>
  Buffer.concat([
    file.subarray(0, 2),
    writeJpegSegment(marker, ...parts.map((part) => Buffer.from(part))),
    file.subarray(2),
  ]);

const plain = await picture().jpeg().toBuffer();
const withExif = (parts, file = plain) => withSegment(file, 0xe1, 'Exif\0\0', exifBlock(parts));

const photo = withExif(
  {
    image: { 274: ['short', 6], 270: 'one\ntwo', 282: ['rational', 300, 1], 283: ['rational', 150, 1] },
    photo: { 36867: '2008:10:22 16:28:39', 41486: ['rational', 3000, 1], 41487: ['rational', 2000, 1] },
    gps: { 1: 'N', 2: ['rational', 10, 1, 30, 1, 0, 1] },
  },
  await picture()
    .withXmp(xmpBlock('', alt('dc:title', 'Győr')).toString())
    .jpeg()
    .toBuffer(),
);

describe('/metadata', () => {
  it('gives the displayed facts and the groups that the file has', async () => {
    const { body, headers } = await service.upload('/metadata', photo);
    expect(body).toEqual({
      format: 'jpeg',
      width: 30,
      height: 40,
      bitsPerPixel: 24,
      channels: 3,
      hasAlpha: false,
      colorModel: 'rgb',
      frames: 1,
      orientation: 6,
      density: 150,
      verticalDensity: 300,
      exif: expect.objectContaining({
        DateTimeOriginal: '2008:10:22 16:28:39',
        ImageDescription: 'one\ntwo',
      }),
      gps: { GPSLatitudeRef: 'N', GPSLatitude: [10, 30, 0] },
      xmp: { title: 'Győr' },
    });
    expect(headers['x-content-type-options']).toBe('nosniff');
  });

  it.each([
    ['?as=text', '*/*', 'text/plain'],
    ['', 'text/plain', 'text/plain'],
    ['', 'text/plain; charset=utf-8', 'text/plain'],
    ['', 'application/json, text/plain, */*', 'application/json'],
    ['', 'text/html', 'application/json'],
    ['?as=JSON', 'text/plain', 'application/json'],
  ])('answers "%s" accepting %s with %s', async (query, accept, type) => {
    const response = await service.upload(`/metadata${query}`, photo).set('Accept', accept);
    expect([response.type, response.headers.vary]).toEqual([type, expect.stringMatching(/accept/i)]);
  });

  it('writes each tag on a line of its own', async () => {
    const { body } = await service.post('/metadata').field('as', 'text').attach('file', photo, 'a.jpg');
    const lines = body.toString().trimEnd().split('\n');
    expect(lines).toEqual(
      expect.arrayContaining(['image.width: 30', 'exif.ImageDescription: one\\ntwo', 'xmp.title: Győr']),
    );
    expect(lines.filter((line) => !/^\w+\.\w+: /.test(line))).toEqual([]);
  });

  it('answers from the header of a file whose pixels are cut off', async () => {
    const file = await toSharp(noise(300, 200, 4, 'uint16'))
      .png()
      .toBuffer();
    const { body } = await service.upload('/metadata', file.subarray(0, 2000));
    expect(body).toMatchObject({ format: 'png', width: 300, height: 200, bitsPerPixel: 64, hasAlpha: true });
  });

  it.each([
    ['nothing', plain, null],
    ['JFIF in centimetres', withSegment(plain, 0xe0, 'JFIF\0', [1, 2, 2, 0, 100, 0, 100, 0, 0]), 254],
    ["JFIF's pixel shape alone", withSegment(plain, 0xe0, 'JFIF\0', [1, 2, 0, 0, 1, 0, 1, 0, 0]), null],
    ["PNG's pixels per metre", picture().withDensity(300).png().toBuffer(), 300],
    ["WebP's EXIF", picture().withDensity(96).webp().toBuffer(), 96],
  ])('reads the density from %s', async (_, file, density) => {
    expect((await service.upload('/metadata', await file)).body.density).toBe(density);
  });

  it('describes bare samples as `raw` says', async () => {
    const { body } = await service.upload('/metadata?raw=4x2,rgb,uint16', Buffer.alloc(48));
    expect(body).toMatchObject({ format: 'raw', width: 4, height: 2, bitsPerPixel: 48 });
  });

  it('refuses what it cannot describe', async () => {
    expectProblem(await service.get('/metadata'), 400, 'missing_image');
    expectProblem(await service.upload('/metadata?as=xml', photo), 400, 'invalid_parameter', /json, text/);
    expectProblem(await service.upload('/metadata?page=2', photo), 400, 'invalid_parameter', /page/);
    expectProblem(await service.upload('/metadata', Buffer.from('no picture at all')), 415, 'unknown_format');
  });
});

describe('/resize with metadata', () => {
  const droppedBy = async (file, query) => {
    const response = await service.upload(`/resize?${query}`, file);
    expect(response.status).toBe(200);
    return response.headers['x-metadata-dropped'];
  };

  it('carries nothing unless asked', async () => {
    const { exif, xmp, icc } = await sharp(await service.resize(photo, 'w=15')).metadata();
    expect([exif, xmp, icc]).toEqual([undefined, undefined, undefined]);
  });

  it('corrects for orientation, crop, scale and rotation together', async () => {
    // Displayed, the sensor has 2000 across and 3000 down. They are halved and doubled, then swapped.
    const tags = await tagsOf(await service.resize(photo, 'm&crop=0,0,20,10&w=10&h=20&r=90'));
    expect(tags).toMatchObject({
      Orientation: 1,
      ExifImageWidth: 20,
      ExifImageHeight: 10,
      XResolution: 300,
      YResolution: 150,
    });
    expect(tags).toMatchObject({ FocalPlaneXResolution: 6000, FocalPlaneYResolution: 1000 });
  });

  it('turns a PNG whose EXIF follows its pixels, as ImageMagick writes it', async () => {
    const png = await picture().png().toBuffer();
    const chunk = writePngChunk('eXIf', exifBlock({ image: { 274: ['short', 6] } }));
    const output = await service.resize(
      Buffer.concat([png.subarray(0, -12), chunk, png.subarray(-12)]),
      'm=all',
    );
    expect(await sharp(output).metadata()).toMatchObject({ width: 30, height: 40, orientation: 1 });
  });

  it.each(['webp', 'avif'])('states dpi in %s, with or without other tags', async (format) => {
    const tagsWith = async (mode) => {
      const { exif } = await sharp(await service.resize(photo, `c=${format}&dpi=240&m=${mode}`)).metadata();
      return tagsOf(exif.subarray(exif.indexOf('II')));
    };
    expect(await tagsWith('none')).toEqual({ XResolution: 240, YResolution: 240, ResolutionUnit: 2 });
    expect(await tagsWith('safe')).toMatchObject({ XResolution: 240, ImageDescription: 'one\ntwo' });
  });

  it('names what the format has no place for', async () => {
    const iptc = iptcBlock([120, 'caption']);
    const file = withSegment(photo, 0xed, 'Photoshop 3.0\x008BIM', [4, 4, 0, 0, 0, 0, 0, iptc.length], iptc);
    expect(await droppedBy(file, 'm=all')).toBeUndefined();
    expect(await droppedBy(file, 'm=all&c=webp')).toBe('iptc');
    expect(await droppedBy(file, 'm=all&c=bmp')).toBe('exif, xmp, iptc');
    expect(await droppedBy(file, 'c=bmp')).toBeUndefined();
  });

  it.each([
    ['exif', 0xe1, 'Exif\0\0II*\0\x7f\x7f\0\0'],
    ['xmp', 0xe1, 'http://ns.adobe.com/xap/1.0/\0<x:xmpmeta><unclosed'],
    ['icc', 0xe2, `ICC_PROFILE\0\x01\x01${'no profile'.repeat(20)}`],
    ['icc', 0xe2, 'ICC_PROFILE\0\x01\x02half'],
  ])('resizes a good picture with damaged %s, and names it', async (name, marker, payload) => {
    const file = withSegment(plain, marker, payload);
    expect(await droppedBy(file, 'w=10&m=all')).toBe(name);
    expect(await droppedBy(file, 'w=10')).toBeUndefined();
    expect((await service.upload('/metadata', file)).body.width).toBe(40);
  });

  it("leaves a camera's Adobe RGB flag, as nothing was converted", async () => {
    const file = withExif({ photo: { 40961: ['short', 0xffff] }, interop: { 1: 'R03' } });
    expect(await tagsOf(await service.resize(file, 'w=10&m=all'))).toMatchObject({
      ColorSpace: 0xffff,
      InteropIndex: 'R03',
    });
  });
});

describe('p=auto', () => {
  const panorama = (area) =>
    toSharp(noise(64, area[3]))
      .withXmp(gpano([64, 32], area).toString())
      .png()
      .toBuffer();
  const pixels = async (file, rule) =>
    (await decoded(await service.resize(file, `pct=50&c=png&p=${rule}`))).data;

  it.each([
    ['hwvp', [0, 0, 64, 32]],
    ['hw', [0, 4, 64, 24]],
  ])('is %s where the tags say so', async (rule, area) => {
    const file = await panorama(area);
    expect(await pixels(file, 'auto')).toEqual(await pixels(file, rule));
    expect(await pixels(file, 'auto')).not.toEqual(await pixels(file, 'none'));
  });

  it('pinches only the pole that the picture reaches', async () => {
    const file = await panorama([0, 0, 64, 24]);
    const [auto, sphere, cylinder] = [
      await pixels(file, 'auto'),
      await pixels(file, 'hwvp'),
      await pixels(file, 'hw'),
    ];
    const half = auto.length / 2;
    expect(auto.subarray(0, half)).toEqual(sphere.subarray(0, half));
    expect(auto.subarray(half)).toEqual(cylinder.subarray(half));
  });

  it('keeps GPano, whose heading follows a shift', async () => {
    const xmp = gpano([64, 32], [0, 0, 64, 32], 'GPano:PoseHeadingDegrees="100"');
    const file = await toSharp(noise(64, 32)).withXmp(xmp.toString()).png().toBuffer();
    // Moving the scene a quarter to the right brings what lay 90 degrees to the left to the centre.
    const { GPano } = await propertiesOf(
      (await sharp(await service.resize(file, 'w=32&p=hw&shift=16,0')).metadata()).xmp,
    );
    expect(GPano).toMatchObject({
      FullPanoWidthPixels: 32,
      CroppedAreaLeftPixels: 0,
      PoseHeadingDegrees: 10,
    });
  });
});

describe.each([
  ['uint8', 1],
  ['uint16', 257],
])('a Display P3 profile at %s', (type, unit) => {
  // sRGB's (200, 100, 50), taken to Display P3 through the two standards' primaries.
  const [IN_P3, IN_SRGB] = [
    [187.12, 105.39, 61.98],
    [200, 100, 50],
  ];
  const raster = painted(8, 8, 3, type, (_x, _y, c) => IN_P3[c] / 255);
  async function tagged() {
    const { icc } = await sharp(await picture().withIccProfile('p3').png().toBuffer()).metadata();
    return { icc, file: embedInPng(await toSharp(raster).png().toBuffer(), { icc }).bytes };
  }

  it.each(['all', 'safe'])('is kept with m=%s, and the samples with it', async (mode) => {
    const { icc, file } = await tagged();
    const output = await service.resize(file, `w=4&c=png&m=${mode}`);
    expect((await sharp(output).metadata()).icc).toEqual(icc);
    expect((await decoded(output)).data.subarray(0, 3)).toEqual(raster.data.subarray(0, 3));
  });

  it.each(['c=png', 'c=gif&m=all'])('is converted for %s', async (query) => {
    const output = await service.resize((await tagged()).file, `w=4&${query}`);
    const { data } = await decoded(output);
    const scale = data instanceof Uint16Array ? unit : 1;
    expect((await sharp(output).metadata()).icc).toBeUndefined();
    expect(
      maxDifference(
        [...data.subarray(0, 3)].map((sample) => sample / scale),
        IN_SRGB,
      ),
    ).toBeLessThan(1.5);
  });

  it('is not put on a grey output', async () => {
    const response = await service.upload('/resize?m=all&c=jpeg&b=8', (await tagged()).file);
    expect((await sharp(response.body).metadata()).icc).toBeUndefined();
    expect(response.headers['x-metadata-dropped']).toBe('icc');
  });
});
