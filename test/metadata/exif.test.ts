import { describe, expect, it } from 'vitest';
import { carry, exifBlock, geometryOf, HALVED, NOTE_OFFSET, picture, tagsOf } from './samples.ts';

const carried = (parts, geometry?, options?) =>
  carry({ exif: exifBlock(parts) }, geometry, options).blocks.exif;

const FOCAL_PLANE = { 41486: ['rational', 3000, 1], 41487: ['rational', 2000, 1] };

describe.each(['little', 'big'])('EXIF in %s-endian order', (order) => {
  it('states the new size, upright, wherever a size stands', async () => {
    const parts = {
      order,
      image: { 256: ['short', 400], 257: ['short', 200], 274: ['short', 6], 271: 'Maker' },
      photo: { 40962: ['short', 400], 40963: ['short', 200] },
      interop: { 4097: ['short', 400], 4098: ['short', 200] },
    };
    expect(
      await tagsOf(carried(parts, geometryOf([400, 200], [50, 70_000], { orientation: 6 }))),
    ).toMatchObject({
      Make: 'Maker',
      Orientation: 1,
      ImageWidth: 50,
      ImageHeight: 70_000,
      ExifImageWidth: 50,
      ExifImageHeight: 70_000,
      RelatedImageWidth: 50,
      RelatedImageHeight: 70_000,
    });
  });

  it.each([
    ['unequal scales', geometryOf([400, 200], [100, 100]), 750, 1000],
    ['a quarter turn', geometryOf([400, 200], [100, 100], { rotate: 90 }), 1000, 750],
    ['a half turn', geometryOf([400, 200], [100, 100], { rotate: 180 }), 750, 1000],
    ['orientation 6', geometryOf([400, 200], [100, 100], { orientation: 6 }), 1000, 750],
    [
      'orientation 6 turned back',
      geometryOf([400, 200], [100, 100], { orientation: 6, rotate: -90 }),
      750,
      1000,
    ],
    ['a crop', geometryOf([400, 200], [100, 100], { crop: [10, 10, 50, 100] }), 6000, 2000],
    ['padding', geometryOf([400, 200], [100, 50], { canvas: [0, 25, 100, 100] }), 750, 500],
    ['a free angle of 90', geometryOf([400, 200], [100, 100], { angle: 90 }), 1000, 750],
    ['a third', geometryOf([300, 300], [100, 100]), 1000, 2000 / 3],
  ])('scales the focal-plane resolution for %s', async (_, geometry, x, y) => {
    const tags = await tagsOf(carried({ order, photo: FOCAL_PLANE }, geometry));
    expect(tags.FocalPlaneXResolution).toBeCloseTo(x, 5);
    expect(tags.FocalPlaneYResolution).toBeCloseTo(y, 5);
  });

  it('leaves the MakerNote where it was, byte for byte', () => {
    const note = Buffer.from('a note in a format that nobody knows');
    const block = carried({ order, image: { 271: 'Maker' }, note });
    expect(Buffer.from(block).indexOf(note)).toBe(NOTE_OFFSET);
  });

  it('leaves no byte of the thumbnail', async () => {
    const thumbnail = await picture().jpeg().toBuffer();
    const source = exifBlock({ order, image: { 271: 'Maker' }, note: Buffer.from('a note'), thumbnail });
    expect(source.includes(thumbnail)).toBe(true);
    expect(Buffer.from(carry({ exif: source }).blocks.exif).includes(thumbnail.subarray(-40))).toBe(false);
  });
});

describe('resolution', () => {
  const image = { 282: ['rational', 100, 1], 283: ['rational', 200, 1], 296: ['short', 3] };

  it('is left by resizing and swapped by a quarter turn', async () => {
    expect(await tagsOf(carried({ image }))).toMatchObject({ XResolution: 100, YResolution: 200 });
    const turned = carried({ image }, geometryOf([4, 2], [2, 1], { rotate: 90 }));
    expect(await tagsOf(turned)).toMatchObject({ XResolution: 200, YResolution: 100, ResolutionUnit: 3 });
  });

  it('agrees with what the file will state', async () => {
    const block = carried({ image }, HALVED, { density: { x: 300, y: 150.5 } });
    expect(await tagsOf(block)).toMatchObject({ XResolution: 300, YResolution: 150.5, ResolutionUnit: 2 });
  });
});

describe('the subject area', () => {
  const areaAfter = async (geometry, photo = {}) => {
    const tags = await tagsOf(carried({ photo: { 37396: ['short', 100, 50, 40, 20], ...photo } }, geometry));
    return tags.SubjectArea && [...tags.SubjectArea];
  };

  it('follows the picture', async () => {
    expect(await areaAfter(HALVED)).toEqual([50, 25, 20, 10]);
    expect(await areaAfter(geometryOf([400, 200], [200, 400], { orientation: 6 }))).toEqual([
      150, 100, 20, 40,
    ]);
    expect(await areaAfter(geometryOf([400, 200], [100, 100], { crop: [50, 0, 100, 100] }))).toEqual([
      50, 50, 40, 20,
    ]);
    expect(await areaAfter(geometryOf([400, 200], [200, 200], { crop: [350, 0, 200, 200] }))).toEqual([
      150, 50, 40, 20,
    ]);
  });

  it('is measured against the size that the tags declared', async () => {
    expect(await areaAfter(HALVED, { 40962: ['short', 800], 40963: ['short', 400] })).toEqual([
      25, 13, 10, 5,
    ]);
  });

  it('goes when that size has another shape', async () => {
    expect(await areaAfter(HALVED, { 40962: ['short', 200], 40963: ['short', 400] })).toBeUndefined();
  });

  it('goes when it is cropped away', async () => {
    expect(await areaAfter(geometryOf([400, 200], [100, 100], { crop: [200, 0, 100, 100] }))).toBeUndefined();
  });
});

describe('where the decoder has already turned the picture', () => {
  const photo = { ...FOCAL_PLANE, 37396: ['short', 100, 50], 40962: ['short', 400], 40963: ['short', 200] };
  const tagsAfter = (stored) =>
    tagsOf(carried({ image: { 274: ['short', 6] }, photo }, geometryOf(stored, stored)));

  it("still counts the tags along the sensor's axes", async () => {
    const { SubjectArea, FocalPlaneXResolution } = await tagsAfter([200, 400]);
    expect([...SubjectArea, FocalPlaneXResolution]).toEqual([150, 100, 2000]);
  });

  it('can tell from the dimensions that it has not', async () => {
    const { SubjectArea, FocalPlaneXResolution } = await tagsAfter([400, 200]);
    expect([...SubjectArea, FocalPlaneXResolution]).toEqual([100, 50, 3000]);
  });
});

it('claims only sRGB once the pixels are converted', async () => {
  const parts = {
    image: { 318: ['rational', 313, 1000, 329, 1000] },
    photo: { 40961: ['short', 0xffff], 42240: ['rational', 22, 10] },
    interop: { 1: 'R03' },
  };
  expect(await tagsOf(carried(parts))).toMatchObject({ ColorSpace: 0xffff, InteropIndex: 'R03', Gamma: 2.2 });
  const converted = await tagsOf(carried(parts, HALVED, { keepProfile: false }));
  expect(converted).toMatchObject({ ColorSpace: 1, InteropIndex: 'R98' });
  expect([converted.Gamma, converted.WhitePoint]).toEqual([undefined, undefined]);
});

it('drops the tags that described how the source was stored', async () => {
  const tags = await tagsOf(
    carried({ image: { 258: ['short', 16], 273: ['long', 9], 322: ['short', 512], 271: 'Maker' } }),
  );
  expect([tags.BitsPerSample, tags.StripOffsets, tags.TileWidth, tags.Make]).toEqual([
    undefined,
    undefined,
    undefined,
    'Maker',
  ]);
});

describe('a MakerNote', () => {
  /** A little-endian directory of [tag, type, count, word] entries. */
  function directory(...entries) {
    const table = Buffer.alloc(6 + 12 * entries.length);
    table.writeUInt16LE(entries.length);
    for (const [i, [tag, type, count, word]] of entries.entries()) {
      table.writeUInt32LE(tag + type * 0x10000, 2 + 12 * i);
      table.writeUInt32LE(count, 6 + 12 * i);
      table.writeUInt32LE(word, 10 + 12 * i);
    }
    return table;
  }

  it('keeps values that lie past its declared end', () => {
    const note = Buffer.concat([directory([6, 2, 8, NOTE_OFFSET + 18]), Buffer.from('spilled\0')]);
    expect(Buffer.from(carried({ note, noteLength: 20 })).indexOf('spilled')).toBe(NOTE_OFFSET + 18);
  });

  it('is moved, with its offsets, from a place that no JPEG could hold', async () => {
    const note = Buffer.concat([directory([6, 2, 8, 90_018]), Buffer.from('a value\0')]);
    const block = Buffer.from(carried({ note, noteOffset: 90_000 }));
    const pointer = Buffer.from((await tagsOf(block)).makerNote).readUInt32LE(10);
    expect(block.length).toBeLessThan(1000);
    expect(block.toString('latin1', pointer, pointer + 7)).toBe('a value');
  });

  it('loses its preview and keeps the rest', async () => {
    const preview = await picture().jpeg().toBuffer();
    const table = directory([0x2001, 7, preview.length, NOTE_OFFSET + 50], [0xb020, 2, 8, NOTE_OFFSET + 42]);
    const note = Buffer.concat([Buffer.from('SONY DSC \0\0\0'), table, Buffer.from('Vivid\0\0\0'), preview]);
    const block = Buffer.from(carried({ note }));
    expect(block.includes(preview.subarray(-40))).toBe(false);
    expect(block.readUInt16LE(NOTE_OFFSET + 14)).not.toBe(0x2001);
    expect(block.indexOf('Vivid')).toBe(NOTE_OFFSET + 42);
  });
});

describe('damage', () => {
  it('drops and names a block that cannot be read', () => {
    expect(carry({ exif: Buffer.from('II*\0\xff\xff\0\0', 'latin1') })).toEqual({
      blocks: {},
      dropped: ['exif'],
    });
  });

  it('keeps the other directories when one is cut off', async () => {
    const exif = exifBlock({ image: { 271: 'Maker' }, gps: { 1: 'N' } }).subarray(0, 1205);
    const { blocks, dropped } = carry({ exif });
    expect((await tagsOf(blocks.exif)).Make).toBe('Maker');
    expect(dropped).toEqual(['exif']);
  });

  it('refuses entries that all share one large value', () => {
    const exif = Buffer.alloc(60_000);
    exif.write('II*\0\x08\0\0\0\xe8\x03', 'latin1');
    for (let i = 0; i < 1000; i++)
      exif.write(`${(0x6000 + i).toString(16).replace(/(..)(..)/, '$2$1')}070060ea0000`, 10 + 12 * i, 'hex');
    expect(carry({ exif })).toEqual({ blocks: {}, dropped: ['exif'] });
  });
});
