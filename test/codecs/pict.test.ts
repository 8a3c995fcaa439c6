import { describe, expect, it } from 'vitest';
import { pict } from '../../src/codecs/pict/index.ts';
import { be16, be32, bytes, hex, macBinary, zeros } from '../support/bytes.ts';
import { expectRefused, samplesOf } from '../support/decoding.ts';
import { noise, toSharp } from '../support/images.ts';
import { colourTable } from '../support/quicktime.ts';
import { readPage } from '../support/readers.ts';
import { bitmap, direct, op, packed, picture, pixMap, quickTime, region } from './builders/pict.ts';

/** The picture with # for black, . for white and ? for any other colour. */
async function sketch(file) {
  const { data, width, channels } = (await readPage(pict, file)).raster;
  const marks = Array.from(
    { length: data.length / channels },
    (_, i) => ({ '0,0,0': '#', '255,255,255': '.' })[data.subarray(i * channels, i * channels + 3)] ?? '?',
  );
  return marks
    .join('')
    .match(new RegExp(`.{${width}}`, 'g'))
    .join(' ');
}

describe('files', () => {
  const box = [0, 0, 1, 3];
  const plain = picture(box, bitmap(box, box, box, [0xa000]));

  it.each([
    ['without a preamble', plain],
    ['with one', bytes(Buffer.alloc(512, 'x'), plain)],
    ['in MacBinary', macBinary('PICT', bytes(zeros(512), plain))],
    [
      'of version 1',
      bytes(be16(0, ...box), 0x11, 1, 1, region(box), 0x90, be16(2, ...box, ...box, ...box, 0, 0xa000), 0xff),
    ],
  ])('reads a picture %s', async (_, file) => expect(await sketch(file)).toBe('#.#'));

  it('takes the size and resolution from an extended header', async () => {
    const header = op(0xc00, be16(-2, 0, 216, 0, 72, 0, ...box, 0, 0));
    const file = bytes(be16(0, 0, 0, 1, 1, 0x11, 0x2ff), header, bitmap(box, box, box, [0xa000]), be16(0xff));
    expect((await readPage(pict, file)).header).toMatchObject({
      width: 3,
      height: 1,
      density: { x: 216, y: 72 },
    });
  });

  it('steps over reserved opcodes and comments by their sizes', async () => {
    const skipped = [
      op(0x24, be16(3), 'abc'),
      op(0xa1, be16(9, 1), 'a'),
      op(0xb0),
      op(0xd0, be32(2), 'ab'),
      op(0x200, 'abcd'),
      op(0x8100, be32(0)),
    ];
    expect(await sketch(picture(box, skipped, op(0x31, be16(0, 0, 1, 1))))).toBe('#..');
  });

  it("joins a profile's comments, and reads Photoshop's", async () => {
    const comment = (kind, ...data) => op(0xa1, be16(kind, bytes(data).length), data);
    const xmp = comment(498, '8BIM', zeros(6), '8BIM', be16(1060, 0), be32(4), '<x/>');
    const file = picture(
      box,
      xmp,
      comment(224, be32(0), 'pro'),
      comment(224, be32(1), 'file'),
      op(0x31, be16(...box)),
    );
    expect((await readPage(pict, file)).image.metadata()).toEqual({
      icc: bytes('profile'),
      xmp: bytes('<x/>'),
    });
  });
});

describe('pixel maps', () => {
  const rgb = [1, 2, 3, 4, 5, 6];
  const box = [0, 0, 1, 2];
  const indexed = (table) =>
    op(0x98, pixMap(8, box, 0, 4, 1), table, be16(...box, ...box, 0), packed('0001 fa00'));

  it.each([
    ['unpacked', direct(8, 1, 32, 3, hex('00010203 00040506')), rgb],
    ['without the spare byte', direct(8, 2, 32, 3, hex('010203 040506')), rgb],
    ['in runs of words', direct(8, 3, 16, 3, packed('fd 7c00')), [255, 0, 0, 255, 0, 0]],
    ['too short to pack', direct(4, 3, 16, 3, hex('7c00 001f')), [255, 0, 0, 0, 0, 255]],
    ['in planes', direct(8, 4, 32, 3, packed('05 0104 0205 0306')), rgb],
    ['in planes that are padded', direct(12, 0, 32, 3, packed('08 010400 020500 030600')), rgb],
    ['with alpha', direct(8, 4, 32, 4, packed('07 8000 0104 0205 0306')), [1, 2, 3, 128, 4, 5, 6, 0]],
    [
      'with alpha left at zero',
      direct(8, 4, 32, 4, packed('07 0000 0104 0205 0306')),
      [1, 2, 3, 255, 4, 5, 6, 255],
    ],
    ['with two-byte row sizes', direct(400, 4, 32, 3, hex('0007 05 0104 0205 0306')), rgb],
    [
      'with a numbered table',
      indexed(
        colourTable([
          [1, 4, 5, 6],
          [0, 1, 2, 3],
        ]),
      ),
      rgb,
    ],
    [
      "with a device's table",
      indexed(
        colourTable(
          [
            [1, 1, 2, 3],
            [0, 4, 5, 6],
          ],
          0x8000,
        ),
      ),
      rgb,
    ],
  ])('reads one %s', async (_, drawing, expected) =>
    expect(await samplesOf(pict, picture(box, drawing))).toEqual(expected),
  );

  it('places bands in a frame that is not at the origin', async () => {
    const band = (top, bits) => bitmap([0, 0, 1, 8], [0, 1, 1, 4], [top, 20, top + 1, 23], [bits]);
    expect(await sketch(picture([10, 20, 12, 23], band(10, 0x4000), band(11, 0x3000)))).toBe('#.. .##');
  });

  it('repeats pixels to enlarge, and averages them to reduce', async () => {
    expect(await sketch(picture([0, 0, 2, 4], bitmap(box, box, [0, 0, 2, 4], [0x8000])))).toBe('##.. ##..');
    expect(await samplesOf(pict, picture([0, 0, 1, 1], bitmap(box, box, [0, 0, 1, 1], [0x8000])))).toEqual([
      128, 128, 128,
    ]);
  });

  it('draws only inside a mask', async () => {
    const square = [0, 0, 2, 2];
    const mask = region(square, [0, 0, 1], [1, 1, 2], [2, 0, 2]);
    expect(await sketch(picture(square, bitmap(square, square, square, [-1, -1], { mask })))).toBe('#. ##');
  });

  it.each([
    [0, '#.#.'],
    [1, '###.'],
    [2, '.##.'],
    [3, '.#..'],
    [4, '.#.#'],
    [36, '###.'],
    [37, '#...'],
    [64, '#.#.'],
  ])('draws #.#. over ##.. in mode %i as %s', async (mode, expected) => {
    const row = [0, 0, 1, 4];
    expect(
      await sketch(picture(row, op(0x31, be16(...box)), bitmap(row, row, row, [0xa000], { mode }))),
    ).toBe(expected);
  });
});

describe('QuickTime pictures', () => {
  const source = noise(2, 1);
  const compressed = async (top, skew?) => quickTime(await toSharp(source).png().toBuffer(), top, skew);

  it('places each band, and leaves out both kinds of stand-in', async () => {
    const [top, paintAll] = [[0, 0, 1, 2], op(0x31, be16(0, 0, 2, 2))];
    const notice = [op(7, be16(0xae, paintAll.length)), paintAll];
    const file = picture(
      [0, 0, 2, 2],
      await compressed(0),
      bitmap(top, top, top, [-1]),
      await compressed(1),
      notice,
    );
    expect(await samplesOf(pict, file)).toEqual([...source.data, ...source.data]);
  });

  it('refuses one that is turned', async () => {
    await expectRefused(
      pict,
      picture([0, 0, 1, 2], await compressed(0, 0x10000)),
      'unsupported_content',
      /turned/,
    );
  });
});

describe('shapes', () => {
  const box = [0, 0, 4, 4];
  const all = be16(...box);
  const triangle = be16(26, ...box, 0, 0, 4, 2, 4, 0, 0, 0);
  const drawings = [
    ['a frame', op(0x30, all), '#### #..# #..# ####'],
    ['the same rectangle again', [op(0x30, all), op(0x3b)], '.... .##. .##. ....'],
    ['an erased rectangle', [op(0x31, all), op(0x32, be16(0, 0, 2, 3))], '...# ...# #### ####'],
    ['an oval', op(0x51, all), '.##. #### #### .##.'],
    ["an oval's frame", op(0x50, all), '.##. #..# #..# .##.'],
    ['a rounded rectangle', [op(0x0b, be16(4, 4)), op(0x41, be16(0, 0, 9, 9))], '.### #### #### ####'],
    ['an arc', op(0x61, all, be16(0, 90)), '..#. ..## .... ....'],
    ['an arc drawn backwards', op(0x61, all, be16(0, -180)), '.#.. ##.. ##.. .#..'],
    ['lines', [op(0x20, be16(0, 0, 3, 3)), op(0x23, 0, 0xfd)], '#..# .#.# ..## ...#'],
    ['a shallow line', op(0x22, be16(0, 0), 3, 1), '##.. ..## .... ....'],
    ['a line with a wide pen', [op(7, be16(2, 2)), op(0x20, be16(1, 0, 1, 1))], '.... ###. ###. ....'],
    ['a polygon', op(0x71, triangle), '.... #... #... ##..'],
    ['a region', op(0x81, region(box, [0, 0, 2], [2, 0, 4], [4, 2, 4])), '##.. ##.. ..## ..##'],
    ["a region's frame", op(0x80, region(box, [0, 0, 4], [3, 0, 4])), '#### #..# #### ....'],
    ['a pattern', [op(0x0a, hex('aa55aa55aa55aa55')), op(0x34, all)], '#.#. .#.# #.#. .#.#'],
    ['inside the clip', [op(1, region([1, 1, 2, 3])), op(0x31, all)], '.... .##. .... ....'],
    ['from a new origin', [op(0x0c, be16(3, 1)), op(0x31, all)], '#... #... #... ....'],
  ];

  it.each(drawings)('draws %s', async (_, drawing, expected) =>
    expect(await sketch(picture(box, drawing))).toBe(expected),
  );

  it.each([
    ['RGB', op(0x1a, be16(0x0101, 0x0202, 0x0303)), [1, 2, 3]],
    ['old red', op(0x0e, be32(205)), [255, 0, 0]],
    ['old cyan', op(0x0e, be32(273)), [0, 255, 255]],
    ["a pixel pattern's", op(0x13, be16(2), zeros(8), be16(0x0404, 0x0505, 0x0606)), [4, 5, 6]],
  ])('paints in %s colour', async (_, colour, expected) => {
    expect(await samplesOf(pict, picture([0, 0, 1, 1], colour, op(0x31, all)))).toEqual(expected);
  });

  it('sets text on its baseline, and keeps markup in it as text', async () => {
    const text = '</text><rect width="99" height="99"/>';
    const rows = (await sketch(picture([0, 0, 40, 40], op(0x28, be16(20, 10), text.length, text)))).split(
      ' ',
    );
    const inked = rows.map((row) => /[#?]/.test(row));
    expect([inked.slice(0, 6).includes(true), inked[16], inked.slice(26).includes(true)]).toEqual([
      false,
      true,
      false,
    ]);
    expect(rows.every((row) => row.startsWith('.........'))).toBe(true);
  });
});

describe('refusals', () => {
  const [box, vast] = [
    [0, 0, 1, 2],
    [0, 0, 16000, 4000],
  ];
  const paint = op(0x31, be16(...box));
  const column = [0, 0, 32000, 1];
  const slowShape = op(0x61, be16(0, -16000, 32000, 16000, 0, 90));

  it.each([
    [picture(box, paint).subarray(0, -2), 'damaged_image', /cut short/],
    [picture(box, direct(8, 4, 32, 3, packed('fd07'))), 'damaged_image', /row of a bitmap is cut short/],
    [picture(vast, direct(16000, 4, 32, 3, zeros(64), vast)), 'damaged_image', /cut short/],
    [picture(box, op(0xa1, be16(192, 2), '%!')), 'unsupported_content', /only comments or PostScript/],
    [picture(box, op(0x1c), paint), 'unsupported_content', /highlighting/],
    [
      picture(box, op(3, be16(0x4000)), op(0x28, be16(1, 0), 2, 0x88, 0x9f)),
      'unsupported_content',
      /not Roman/,
    ],
    [picture(box, direct(16000, 4, 32, 3, zeros(32000), vast)), 'too_costly', /4000 by 16000 pixels/],
    [picture(column, slowShape), 'too_costly', /too complex/],
  ])('names the cause (%#)', (file, code, message) => expectRefused(pict, file, code, message));
});
