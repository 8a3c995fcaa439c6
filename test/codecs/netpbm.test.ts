import { describe, expect, it } from 'vitest';
import { codecNamed, findCodec } from '../../src/codecs/registry.ts';
import { be16, bytes } from '../support/bytes.ts';
import { expectRefused, samplesOf } from '../support/decoding.ts';
import { readPage } from '../support/readers.ts';

const pam = (fields, ...samples) => bytes(`P7\n${fields.replaceAll(';', '\n')}\nENDHDR\n`, samples);

describe('Netpbm is read', () => {
  it.each([
    ['pbm', 'with digits that touch', 'P1\n3 1\n101', [0, 255, 0]],
    ['pbm', 'with padded rows', bytes('P4 3 2\n', 0b10100000, 0b01011111), [0, 255, 0, 255, 0, 255]],
    ['pgm', 'with comments anywhere', 'P2#a\n2 #b\r1\n#c\n15\n5 #d\n15', [85, 255]],
    ['pgm', 'with samples that are white space', bytes('P5 3 1 255\n', 10, 32, 35), [10, 32, 35]],
    ['pgm', 'with a header from Windows', bytes('P5\r\n2 1\r\n255\r\n', 7, 9), [7, 9]],
    ['pgm', 'with a first sample like the end of such a header', bytes('P5 2 1 255\r', 10, 9), [10, 9]],
    ['pgm', 'at 10 bits', bytes('P5 2 1 1023\n', be16(341, 1023)), [21845, 65535]],
    ['ppm', 'in plain 16 bits', 'P3 1 1 65535 1 256 65535\n', [1, 256, 65535]],
    ['ppm', 'with a sample past its maximum', bytes('P6 1 1 3\n', 1, 3, 9), [85, 255, 255]],
    [
      'pam',
      'in black and white',
      pam('WIDTH 2;HEIGHT 1;DEPTH 1;MAXVAL 1;TUPLTYPE BLACKANDWHITE', 1, 0),
      [255, 0],
    ],
    [
      'pam',
      'with alpha',
      pam('#a;TUPLTYPE GRAYSCALE_ALPHA;MAXVAL 255;DEPTH 2;HEIGHT 1;WIDTH 1', 9, 51),
      [9, 51],
    ],
    [
      'pam',
      'with a channel that is not alpha',
      pam('WIDTH 1;HEIGHT 1;DEPTH 4;MAXVAL 255;TUPLTYPE RGB', 1, 2, 3, 0),
      [1, 2, 3],
    ],
    ['pam', 'with no tuple type', pam('WIDTH 1;HEIGHT 1;DEPTH 4;MAXVAL 255', 1, 2, 3, 4), [1, 2, 3, 4]],
    [
      'pfm',
      'from the bottom up, high byte first',
      bytes('Pf\n1 2\n1.0\n', be16(0x4000, 0, 0xbf00, 0)),
      [-0.5, 2],
    ],
    ['pfm', 'low byte first', bytes('PF\n1 1\n-1.0\n', be16(0, 0x803f, 0, 0x0040, 0, 0x7a44)), [1, 2, 1000]],
  ])('as %s %s', async (name, _, text, samples) => {
    const file = bytes(text);
    expect(findCodec(file).name).toBe(name);
    expect(await samplesOf(codecNamed(name), file)).toEqual(samples);
  });

  it('with each picture of a file as a page', async () => {
    const { header, raster } = await readPage(
      codecNamed('pgm'),
      bytes('P5 1 1 255\n', 1, 'P5 2 1 255\n', 2, 3),
      1,
    );
    expect([header.frames, ...raster.data]).toEqual([2, 2, 3]);
  });
});

it.each([
  ['pgm', 'P5 2 2 255\nabc', /cut short/],
  ['pgm', 'P2 2 2 255 100 200 30', /cut short/],
  ['pgm', 'P2 2 1 255 1 x', /other text/],
  ['pgm', 'P5 1 1 0\na', /go up to 0/],
  ['ppm', 'P6 0 1 255\n', /0 by 1/],
  ['pam', 'P7\nWIDTH 1\nHEIGHT 1\n', /cut short/],
  ['pfm', 'Pf\n2 1\n-1\nabcd', /cut short/],
])('refuses the %s %j', (name, text, message) =>
  expectRefused(codecNamed(name), bytes(text), 'damaged_image', message),
);

it('does not take prose for a picture', () => {
  for (const text of ['P1 is a priority', 'P7 332\n', 'PF is short'])
    expect(findCodec(bytes(text))).toBeUndefined();
});

describe('Netpbm is written', () => {
  const [BLACK, WHITE] = [0, 255].map((level) => [level, level, level, 255]);
  const twoTone = { width: 3, height: 1, channels: 1, data: Uint8Array.of(0, 1, 0), palette: [BLACK, WHITE] };
  const deep = { width: 1, height: 1, channels: 3, data: Uint16Array.of(1, 256, 65535) };

  it.each([
    ['pbm', twoTone, false, bytes('P4\n3 1\n', 0b10100000)],
    ['pbm', twoTone, true, 'P1\n3 1\n1 0 1\n'],
    ['pnm', deep, false, bytes('P6\n1 1\n65535\n', be16(1, 256, 65535))],
    ['ppm', deep, true, 'P3\n1 1\n65535\n1 256 65535\n'],
    ['pam', twoTone, false, pam('WIDTH 3;HEIGHT 1;DEPTH 1;MAXVAL 1;TUPLTYPE BLACKANDWHITE', 0, 1, 0)],
  ])('as %s', async (name, raster, ascii, expected) => {
    expect(await codecNamed(name).writer.encode(raster, { ascii })).toEqual(bytes(expected));
  });

  it('in plain lines of at most 70 characters', async () => {
    const wide = { width: 99, height: 1, channels: 1, data: new Uint16Array(99).fill(65535) };
    const lines = String(await codecNamed('pgm').writer.encode(wide, { ascii: true })).split('\n');
    expect(Math.max(...lines.map(({ length }) => length))).toBeLessThanOrEqual(70);
  });
});
