import exifr from 'exifr';
import { describe, expect, it } from 'vitest';
import { ByteWriter } from '../../src/binary/byte-writer.ts';
import { fpx } from '../../src/codecs/fpx/index.ts';
import { maxDifference, noise, painted, pixelAt, psnr, toSharp, waves } from '../support/images.ts';
import { expectCutsRefused, expectMutationsHandled, failureOf, readPage } from '../support/readers.ts';

const [NONE, END] = [0xffffffff, 0xfffffffe];
const words = (...values) => new ByteWriter('little').u32(...values).written;
const padded = (bytes, unit) => Buffer.concat([bytes], Math.ceil(bytes.length / unit) * unit);

/** Sectors of one size, handed out in order, with the table that chains them. */
function volume(unit) {
  const [parts, table] = [[], []];
  const add = (bytes) => {
    const [start, count] = [table.length, Math.ceil(bytes.length / unit)];
    for (let i = 1; i <= count; i++) table.push(i < count ? start + i : END);
    parts.push(padded(bytes, unit));
    return count > 0 ? start : END;
  };
  return { parts, table, add };
}

/** A compound file of nested objects (storages) and buffers (streams), by [MS-CFB]. */
function compoundFile(tree) {
  const [main, mini, entries] = [volume(512), volume(64), []];
  const enter = (name, node, right) => {
    const [entry, index] = [Buffer.alloc(128), entries.length];
    entries.push(entry);
    entry.write(name, 'utf16le');
    const children = node instanceof Buffer ? [] : Object.entries(node);
    entry.set(
      words(
        NONE,
        right,
        children.reduce((next, child) => enter(...child, next), NONE),
      ),
      68,
    );
    if (node instanceof Buffer)
      entry.set(words((node.length < 4096 ? mini : main).add(node), node.length), 116);
    return index;
  };
  enter('Root Entry', tree, NONE);
  entries[0].set(words(main.add(Buffer.concat(mini.parts))), 116);
  const [miniTable, directory] = [main.add(words(...mini.table)), main.add(Buffer.concat(entries))];
  const table = padded(words(...main.table), 512);
  const header = Buffer.alloc(512);
  header.write('d0cf11e0a1b11ae1', 'hex');
  header[30] = 9;
  header.set(words(table.length / 512, directory, 0, 4096, miniTable), 44);
  header.set(words(...Array.from({ length: table.length / 512 }, (_, i) => main.table.length + i)), 76);
  return Buffer.concat([header, ...main.parts, table]);
}

const blob = (bytes) => Buffer.concat([words(65, bytes.length), padded(bytes, 4)]);
const text = (value) =>
  Buffer.concat([words(31, value.length + 1), padded(Buffer.from(`${value}\0`, 'utf16le'), 4)]);
const real = (value) => Buffer.concat([words(4), Buffer.from(Float32Array.of(value).buffer)]);

function propertySet(properties) {
  let end = 8 + 8 * properties.length;
  const index = properties.flatMap(([id, value]) => {
    end += value.length;
    return [id, end - value.length];
  });
  return Buffer.concat([
    Buffer.alloc(44),
    words(48, end, properties.length, ...index),
    ...properties.map(([, v]) => v),
  ]);
}

const RGB = [0x30000, 0x30001, 0x30002];

/** Each tile is its compression, its subtype and its data. */
function flashPix({ width = 64, height = 64, colours = RGB, tiles, tables = [], streams = {} }) {
  let end = 0;
  const table = tiles.flatMap(([compression, subtype, data = []]) => {
    end += data.length;
    return [end - data.length, data.length, compression, subtype];
  });
  const stream = (...parts) => Buffer.concat([Buffer.alloc(28), ...parts]);
  const contents = [
    [0x02010002, blob(words(1, colours.length, ...colours))],
    ...tables.map((t) => [0x03010001, blob(t)]),
  ];
  return compoundFile({
    'Data Object Store 000001': {
      '\x05Image Contents': propertySet(contents),
      'Resolution 0000': {},
      'Resolution 0001': {
        'Subimage 0000 Header': stream(
          words(36, width, height, tiles.length, 64, 64, colours.length, 36, 16, ...table),
        ),
        'Subimage 0000 Data': stream(...tiles.flatMap(([, , data]) => (data ? [data] : []))),
      },
      ...streams,
    },
  });
}

const flat = (colours, subtype, streams = {}) => flashPix({ colours, tiles: [[1, subtype]], streams });

describe('FlashPix', () => {
  const tile = noise(64, 64);
  const mixed = flashPix({
    width: 70,
    height: 10,
    tiles: [
      [0, 0, tile.data],
      [1, 0x030201],
    ],
  });

  it('joins raw and single-colour tiles, and trims their overhang', async () => {
    const { raster } = await readPage(fpx, mixed);
    const expected = painted(
      70,
      10,
      3,
      'uint8',
      (x, y, c) => (x < 64 ? pixelAt(tile, x, y)[c] : c + 1) / 255,
    );
    expect(maxDifference(raster.data, expected.data)).toBe(0);
  });

  it('decodes JPEG tiles whose tables are shared', async () => {
    const picture = waves(64, 64);
    const jpeg = await toSharp(picture).jpeg({ quality: 95 }).toBuffer();
    const frame = jpeg.indexOf(Buffer.of(0xff, 0xc0));
    const tables = Buffer.concat([jpeg.subarray(0, frame), Buffer.of(0xff, 0xd9)]);
    const data = Buffer.concat([jpeg.subarray(0, 2), jpeg.subarray(frame)]);
    const { raster } = await readPage(fpx, flashPix({ tiles: [[2, 0x01012200, data]], tables: [tables] }));
    expect(psnr(raster.data, picture.data)).toBeGreaterThan(35);
  });

  it.each([
    ['grey', [0x10000], 0x40, [64]],
    ['premultiplied alpha', [...RGB, 0x37ffe], 0x33_33_1a_00, [0, 130, 255, 51]],
    ['alpha that comes first', [0x37ffe, ...RGB], 0x33_1a_00_33, [0, 130, 255, 51]],
    // Chroma is neutral at 156 and 137. Luma 110 is step 149 of Kodak's tone curve.
    ['PhotoYCC', [0x20000, 0x20001, 0x20002], 0x89_9c_6e, [187, 187, 187]],
  ])('reads %s', async (_, colours, stored, expected) => {
    expect(pixelAt((await readPage(fpx, flat(colours, stored))).raster, 9, 9)).toEqual(expected);
  });

  it("gives the camera's facts as EXIF, and its profile", async () => {
    const info = propertySet([
      [0x24000001, text('DC260')],
      [0x25000001, real(1 / 180)],
      [0x25000002, real(4.7)],
    ]);
    const streams = { '\x05Image Info': info, 'ICC Profile 0001': Buffer.from(`${' '.repeat(28)}profile`) };
    const { exif, icc } = (await readPage(fpx, flat(RGB, 0, streams))).image.metadata();
    expect(await exifr.parse(exif)).toEqual({ Model: 'DC260', ExposureTime: 1 / 180, FNumber: 4.7 });
    expect(icc.toString()).toBe('profile');
  });

  it('is not seen in another compound file', () => {
    expect(fpx.reader.recognises(compoundFile({ WordDocument: Buffer.alloc(9) }))).toBe(false);
  });

  it('refuses damage', async () => {
    await expectCutsRefused(fpx, mixed);
    for (const tiles of [[[0, 0, Buffer.alloc(99)]], [[NONE, 0]], [[2, 0, Buffer.alloc(99)]], []]) {
      expect((await failureOf(fpx, flashPix({ tiles }))).code).toBe('damaged_image');
    }
    await expectMutationsHandled(fpx, flat(RGB, 0), 600);
  });

  it('refuses a chain of sectors that loops', async () => {
    const file = flat(RGB, 0);
    const directory = file.readUInt32LE(48);
    file.writeUInt32LE(directory, file.length - 512 + directory * 4);
    expect((await failureOf(fpx, file)).message).toContain('loops');
  });
});
