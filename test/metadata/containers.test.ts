import { createHash } from 'node:crypto';
import { deflateSync } from 'node:zlib';
import exifr from 'exifr';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { jpegSegments, writeJpegSegment } from '../../src/containers/jpeg-segments.ts';
import { writePngChunk } from '../../src/containers/png-chunks.ts';
import { readResources } from '../../src/metadata/photoshop-resources.ts';
import { decoded } from '../support/images.ts';
import { FORMATS } from './formats.ts';
import {
  alt,
  carry,
  exifBlock,
  iptcBlock,
  NOTE_OFFSET,
  picture,
  propertiesOf,
  tagsOf,
  xmpBlock,
} from './samples.ts';

const { icc } = await sharp(await picture().withIccProfile('p3').png().toBuffer()).metadata();
const note = Buffer.from('a note in a format that nobody knows');
const exif = exifBlock({
  order: 'big',
  image: { 315: 'Zoë' },
  photo: { 33434: ['rational', 1, 250] },
  gps: { 1: 'N' },
  note,
});
const xmp = xmpBlock('', alt('dc:title', 'Győr'));
const iptc = iptcBlock([116, '© Zoë'], [25, 'one'], [25, 'two']);

const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part, 'latin1')));
const plain = (format, channels = 3, options = {}) => picture(channels).toFormat(format, options).toBuffer();
const insert = (file, at, ...parts) => bytes(file.subarray(0, at), ...parts, file.subarray(at));

describe('what sharp wrote', () => {
  it.each(['jpeg', 'png', 'webp', 'avif', 'tiff'])('is found in %s', async (format) => {
    const image = picture()
      .withIccProfile('p3')
      .withXmp(xmp.toString())
      .withExif({ IFD0: { Artist: 'Someone' } });
    const blocks = FORMATS[format].extract(await image.toFormat(format).toBuffer());
    if (format !== 'avif') expect(Buffer.from(blocks.icc)).toEqual(icc);
    expect(Buffer.from(blocks.xmp)).toEqual(xmp);
    if (format !== 'tiff') expect((await tagsOf(blocks.exif)).Artist).toBe('Someone');
  });

  it.each(Object.keys(FORMATS))('is nothing in a bare %s', async (format) => {
    expect(FORMATS[format].extract(await plain(format))).toEqual({});
  });
});

describe.each([
  ['jpeg', 3, {}],
  ['jpeg', 3, { progressive: true }],
  ['png', 4, {}],
  ['png', 3, { palette: true }],
  ['webp', 3, {}],
  ['webp', 4, {}],
  ['webp', 4, { lossless: true }],
  ['avif', 4, { effort: 0 }],
  ['tiff', 4, { compression: 'deflate', tileHeight: 16 }],
  ['tiff', 3, { compression: 'lzw', tile: true, tileWidth: 16, tileHeight: 16 }],
])('embedding in %s with %i channels and %j', (format, channels, options) => {
  it('leaves the pixels, and puts each block where other readers find it', async () => {
    const file = await plain(format, channels, options);
    const result = Buffer.from(FORMATS[format].embed(file, { exif, xmp, icc }).bytes);
    expect(await decoded(result)).toEqual(await decoded(file));
    const found = await sharp(result).metadata();
    expect([found.icc, found.xmp]).toEqual([icc, xmp]);
    const block = format === 'tiff' ? result : found.exif.subarray(found.exif.indexOf('MM'));
    expect(await tagsOf(block)).toMatchObject({ Artist: 'Zoë', ExposureTime: 1 / 250, GPSLatitudeRef: 'N' });
    expect(block.indexOf(note)).toBe(NOTE_OFFSET);
  });
});

describe('IPTC', () => {
  it.each(['jpeg', 'tiff'])('is written to %s', async (format) => {
    const { bytes: file, dropped } = FORMATS[format].embed(await plain(format), { iptc });
    expect((await sharp(file).metadata()).iptc.includes(iptc)).toBe(true);
    expect(dropped).toEqual([]);
  });

  it.each(['webp', 'avif'])('is named as dropped from %s, whose XMP gets its texts', async (format) => {
    const { bytes: file, dropped } = FORMATS[format].embed(await plain(format), { iptc, xmp });
    const { dc } = await propertiesOf((await sharp(file).metadata()).xmp);
    expect([dc.title.value, dc.rights.value, dc.subject]).toEqual(['Győr', '© Zoë', ['one', 'two']]);
    expect(dropped).toEqual(['iptc']);
  });
});

describe('JPEG', () => {
  const { extract, embed } = FORMATS.jpeg;
  const withSegments = async (...segments) =>
    insert(
      await plain('jpeg'),
      2,
      ...segments.map(([marker, ...parts]) => writeJpegSegment(marker, bytes(...parts))),
    );

  it('joins a profile in the order of its numbers, and notices a missing piece', async () => {
    const [first, second] = [
      [0xe2, 'ICC_PROFILE\0\x01\x02', icc.subarray(0, 100)],
      [0xe2, 'ICC_PROFILE\0\x02\x02', icc.subarray(100)],
    ];
    expect(extract(await withSegments(second, first)).icc).toEqual(icc);
    expect(extract(await withSegments(first))).toEqual({ unreadable: ['icc'] });
  });

  it('joins Photoshop resources that span segments', async () => {
    const resources = bytes(
      '8BIM\x03\xed\x03abc\0\0\0\x01x\0',
      '8BIM\x04\x04\0\0\0\0\0',
      [iptc.length],
      iptc,
    );
    const halves = [resources.subarray(0, 33), resources.subarray(33)].map((half) => [
      0xed,
      'Photoshop 3.0\0',
      half,
    ]);
    expect(extract(await withSegments(...halves)).iptc).toEqual(iptc);
  });

  it('finds segments behind fill bytes and stray bytes', async () => {
    const file = insert(
      await plain('jpeg'),
      2,
      '\x12\x34\xff\xff',
      writeJpegSegment(0xe1, bytes('Exif\0\0', exif)),
    );
    expect(extract(file).exif).toEqual(exif);
  });

  it('splits a large profile', async () => {
    const large = Buffer.concat([icc, Buffer.alloc(150_000, 7)]);
    large.writeUInt32BE(large.length);
    expect((await sharp(embed(await plain('jpeg'), { icc: large }).bytes).metadata()).icc.equals(large)).toBe(
      true,
    );
  });

  it('splits large XMP as the specification says, and reads it again', async () => {
    const history = 'é '.repeat(50_000);
    const large = xmpBlock('xmp:Rating="3"', `<photoshop:History>${history}</photoshop:History>`);
    const { bytes: file, dropped } = embed(await plain('jpeg'), { xmp: large });
    const pieces = jpegSegments(file)
      .map(({ data }) => data)
      .filter((data) => data.includes('/xmp/extension/'));
    const extension = Buffer.concat(pieces.map((piece) => piece.subarray(75)));
    const standard = await propertiesOf((await sharp(file).metadata()).xmp);
    expect(standard.xmp.Rating).toBe(3);
    expect(standard.xmpNote.HasExtendedXMP).toBe(
      createHash('md5').update(extension).digest('hex').toUpperCase(),
    );
    expect(pieces.map((piece) => [piece.readUInt32BE(67), piece.readUInt32BE(71)])).toEqual(
      [0, 65_458, 130_916].map((offset) => [extension.length, offset]),
    );
    expect(dropped).toEqual([]);

    const merged = Buffer.from(carry(extract(file)).blocks.xmp);
    expect([merged.includes(history), merged.includes('HasExtendedXMP')]).toEqual([true, false]);
    expect(carry({ xmp: extract(file).xmp }).dropped).toEqual(['xmp']);
  });

  it('gives up the largest value of EXIF that cannot fit, and says so', async () => {
    const large = exifBlock({ image: { 315: 'Zoë' }, note: Buffer.alloc(70_000, 1) });
    const { bytes: file, dropped } = embed(await plain('jpeg'), { exif: large });
    expect((await tagsOf(file)).Artist).toBe('Zoë');
    expect(dropped).toEqual(['exif']);
  });

  it("replaces the encoder's own EXIF", async () => {
    const file = await picture()
      .withExif({ IFD0: { Artist: 'Encoder' } })
      .jpeg()
      .toBuffer();
    expect(Buffer.from(embed(file, { exif }).bytes).includes('Encoder')).toBe(false);
  });
});

describe('PNG', () => {
  const { extract } = FORMATS.png;
  const withChunk = async (type, ...parts) =>
    insert(await plain('png'), -12, writePngChunk(type, bytes(...parts)));
  const rawProfile = (name, block) =>
    `\n${name}\n${String(block.length).padStart(8)}\n${block.toString('hex').replace(/.{72}/g, '$&\n')}\n`;

  it('finds EXIF after the pixels, with or without its prefix', async () => {
    expect(extract(await withChunk('eXIf', exif)).exif).toEqual(exif);
    expect(extract(await withChunk('eXIf', 'Exif\0\0', exif)).exif).toEqual(exif);
  });

  it("reads ImageMagick's raw profiles", async () => {
    expect(
      extract(await withChunk('tEXt', 'Raw profile type iptc\0', rawProfile('iptc', iptc))).iptc,
    ).toEqual(iptc);
    const compressed = deflateSync(rawProfile('exif', bytes('Exif\0\0', exif)));
    expect(extract(await withChunk('zTXt', 'Raw profile type APP1\0\0', compressed)).exif).toEqual(exif);
  });

  it('inflates XMP, up to a limit', async () => {
    const chunk = (content) =>
      withChunk('iTXt', 'XML:com.adobe.xmp\0\x01\0en\0name\0', deflateSync(content, { level: 1 }));
    expect(extract(await chunk(xmp)).xmp).toEqual(xmp);
    expect(extract(await chunk(Buffer.alloc(17 * 2 ** 20)))).toEqual({ unreadable: ['xmp'] });
  });
});

it("makes an EXIF block of a TIFF's descriptive tags alone", async () => {
  const file = FORMATS.tiff.embed(await plain('tiff'), { exif, xmp }).bytes;
  const block = Buffer.from(FORMATS.tiff.extract(file).exif);
  const tags = await exifr.parse(block, { xmp: true });
  expect(tags).toMatchObject({ Artist: 'Zoë', ExposureTime: 1 / 250, GPSLatitudeRef: 'N' });
  expect([tags.StripOffsets, tags.Compression, tags.title]).toEqual([undefined, undefined, undefined]);
  expect(FORMATS.tiff.extract(file, file.length)).toEqual({});
});

it('puts XMP in a GIF so that decoders step over it', async () => {
  const file = await plain('gif');
  const { bytes: result, dropped } = FORMATS.gif.embed(file, { exif, xmp });
  expect(await decoded(result)).toEqual(await decoded(file));
  expect(Buffer.from(result).includes(bytes('!\xff\x0bXMP DataXMP', xmp, '\x01\xff\xfe'))).toBe(true);
  expect(FORMATS.gif.extract(result).xmp).toEqual(xmp);
  expect(dropped).toEqual(['exif']);
});

it("reads Photoshop's resources past a name, another program's resource and missing padding", () => {
  const resources = readResources(
    bytes('8BIM\0\x01\x02ab\0\0\0\0\x01x', 'MeSa\0\x02\0\0\0\0\0\0', '8BIM\0\x03\0\0\0\0\0\x02yz'),
  );
  expect(resources.map(({ id, data }) => `${id} ${data}`)).toEqual(['1 x', '3 yz']);
});
