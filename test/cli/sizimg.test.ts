import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { beforeAll, beforeEach, describe, expect, it, vi } from 'vitest';
import { transform } from '../../src/index.ts';
import { runInProcess } from '../support/command-line.ts';
import { decoded, painted, pixelAt, toSharp, waves } from '../support/images.ts';
import { scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
const at = (name) => join(folder, name);
const read = (name) => readFileSync(at(name));
const header = (name) => sharp(read(name)).metadata();

/** Words with an extension are files in the test's folder. */
const truesize = (line) =>
  runInProcess(line.split(' ').map((word) => (/\.[a-z]{3}$/.test(word) ? at(word) : word)));

const flat = (name, size, channels, colour) =>
  toSharp(painted(size, size, channels, 'uint8', (_x, _y, c) => colour[c] / 255)).toFile(at(name));

beforeAll(async () => {
  await toSharp(waves(160, 80))
    .withExif({ IFD0: { Artist: 'Ada' } })
    .toFile(at('a.jpg'));
  writeFileSync(at('cut.jpg'), read('a.jpg').subarray(0, 1000));
  writeFileSync(at('words.txt'), 'These are words, not pixels.');
});
beforeEach(() => writeFileSync(at('b.jpg'), 'before'));

describe("sizimg's examples", () => {
  it.each([
    ['a.jpg -o b.jpg -% 200', 320, 160],
    ['-h 64 -w 48 a.jpg -o b.jpg', 48, 64],
    ['a.jpg -o b.jpg --thumbnail 40', 40, 20],
  ])('%s', async (line, width, height) => {
    expect(await truesize(line)).toEqual({ status: 0, out: '', err: '' });
    expect(await header('b.jpg')).toMatchObject({ format: 'jpeg', width, height });
  });

  it('adds up repeated edge rules', async () => {
    await truesize('a.jpg -o b.jpg -w 1600 -h 800 -p hw -p vp');
    const expected = async (p) => (await transform(read('a.jpg'), { w: 1600, h: 800, p })).bytes;
    expect(read('b.jpg').equals(await expected('hwvp'))).toBe(true);
    expect(read('b.jpg').equals(await expected('vp'))).toBe(false);
  });

  it('writes 16 bits and reports its steps', async () => {
    const { out, err } = await truesize('-% 25 -b 48 a.jpg -c png -o b.png -v');
    expect(await header('b.png')).toMatchObject({ format: 'png', width: 40, depth: 'ushort', channels: 3 });
    expect(out).toBe('');
    expect(err).toContain(`40 x 20 PNG, ${read('b.png').length} bytes`);
    expect(err).toMatch(/^read\.\.\.\n(.*\n)*decode\.\.\.\n(.*\n)*encode\.\.\.\n(.*\n)*write\.\.\.\n/);
    for (const step of ['read', 'decode', 'resample', 'encode', 'write', 'total'])
      expect(err).toMatch(new RegExp(`^${step} +\\d+\\.\\d ms$`, 'm'));
  });

  it('turns, carries metadata and lists it', async () => {
    const { out } = await truesize('-w 640 a.jpg -o b.jpg -q 50 -r -90 -m -M -');
    const { width, height, exif } = await header('b.jpg');
    expect([width, height, exif.includes('Ada')]).toEqual([320, 640, true]);
    expect(out).toMatch(/^exif\.Artist: Ada$/m);
  });
});

it('takes a preset, under its own flags', async () => {
  vi.stubEnv('TRUESIZE_PRESETS', 'thumb:w=30&h=30&c=png');
  await truesize('a.jpg -o b.png --preset thumb -h 10');
  vi.unstubAllEnvs();
  expect(await header('b.png')).toMatchObject({ format: 'png', width: 30, height: 10 });
});

describe('files', () => {
  it('lists metadata into a file, with no image to make', async () => {
    expect((await truesize('a.jpg -M tags.txt')).status).toBe(0);
    expect(String(read('tags.txt'))).toMatch(/^image\.width: 160$/m);
  });

  it('reads back raw samples, as -v says to', async () => {
    const { err } = await truesize('a.jpg -o b.raw -c raw -w 8 -v');
    const { out } = await truesize(`b.raw ${/--raw \S+/.exec(err)[0]} -M -`);
    expect(out).toMatch(/^image\.height: 4$/m);
  });

  it('resizes a file in place', async () => {
    writeFileSync(at('b.jpg'), read('a.jpg'));
    await truesize('b.jpg -o b.jpg -% 50');
    expect(await header('b.jpg')).toMatchObject({ width: 80, height: 40 });
  });

  it('replaces a PNG with a JPEG only when told to', async () => {
    await flat('own.png', 8, 4, [1, 2, 3, 4]);
    const { status, err } = await truesize('own.png -o own.png -% 50');
    expect([status, (await header('own.png')).width]).toEqual([2, 8]);
    expect(err.trim().split('\n').at(-1)).toMatch(/Give -c png/);
    await truesize('own.png -o own.png -% 50 -c jpeg');
    expect(await header('own.png')).toMatchObject({ format: 'jpeg', width: 4 });
  });

  it('writes JPEG whatever the output is called, with a warning', async () => {
    const { status, err } = await truesize('a.jpg -o c.png -w 8');
    expect([status, (await header('c.png')).format]).toEqual([0, 'jpeg']);
    expect(err).toMatch(/warning: ".*c\.png" holds JPEG.* -c png/);
  });

  it('pastes an overlay from a local file', async () => {
    await flat('mark.png', 4, 3, [255, 0, 255]);
    await truesize('a.jpg -o b.png -c png -w 20 --overlay mark.png --overlay-at 0,0');
    expect(pixelAt(await decoded(read('b.png')), 1, 1)).toEqual([255, 0, 255]);
  });

  it('makes an image from channels alone', async () => {
    await Promise.all([10, 20, 30].map((level) => flat(`${level}.png`, 4, 1, [level])));
    await truesize('--red 10.png --green 20.png --blue 30.png -% 100 -c png -o b.png');
    expect(pixelAt(await decoded(read('b.png')), 1, 1)).toEqual([10, 20, 30]);
  });
});

describe('a failure leaves the output as it was', () => {
  async function expectFailure(line, status, message) {
    const before = readdirSync(folder);
    const result = await truesize(line);
    expect(result).toMatchObject({ status, out: '' });
    expect(result.err.trim().split('\n').at(-1)).toMatch(message);
    expect([String(read('b.jpg')), readdirSync(folder)]).toEqual(['before', before]);
    return result.err;
  }

  it.each([
    ['a.jpg -o b.jpg', /A size is required/],
    ['a.jpg -w 5', /no output file/],
    ['a.jpg -w 5 -M -', /no output file/],
    ['-o b.jpg -w 5', /no input file/],
    ['a.jpg b.jpg -w 5', /one input file/],
    ['a.jpg -o b.jpg -w five', /width must be a whole number/],
    ['a.jpg -o b.jpg -w 5 -% 5', /percent cannot be combined with width/],
    ['a.jpg -o b.jpg -w 5 -p hw -p hp', /one rule for each axis/],
    ['a.jpg -o b.jpg -o c.jpg -w 5', /output was given twice/],
    ['a.jpg -o b.jpg -w 5 -b 48', /JPEG has no depth of 48/],
    ['a.jpg -o - -M - -w 5', /both go to standard output/],
    ['- --overlay - -o b.jpg -w 5', /Only one image/],
    ['-M b.jpg a.jpg', /is an image's name/],
    ['words.txt -M words.txt', /over the image/],
    ['a.jpg -o out.dat -w 5 -M out.dat', /over the image/],
  ])('and %s prints the help', async (line, message) => {
    expect(await expectFailure(line, 2, message)).toMatch(/^Usage: truesize/);
  });

  it.each([
    ['absent.jpg -o b.jpg -w 5', /Cannot read ".*absent\.jpg": no such file/],
    ['words.txt -o b.jpg -w 5', /words\.txt": .*not an image/],
    ['cut.jpg -o b.jpg -w 5 -M tags-of-cut.txt', /damaged/],
    ['a.jpg -o b.jpg -w 5 --overlay absent.png', /Cannot read ".*absent\.png"/],
    ['a.jpg -o b.jpg -w 5 -M absent/tags.txt', /Cannot write/],
  ])('and %s gives one line', async (line, message) => {
    expect(await expectFailure(line, 1, message)).toMatch(/^truesize: .*\n$/);
  });
});

describe('help', () => {
  it.each([
    [[], 2, /-%, --percent/],
    [['-?'], 0, /--linear/],
    [['help'], 0, /--linear/],
    [['help', 'serve'], 0, /^Usage: truesize serve/],
    [['serve', '--help'], 0, /--port/],
    [['--version'], 0, /^truesize \d+\.\d+\.\d+\n$/],
  ])('for %j', async (words, status, out) => {
    expect(await runInProcess(words)).toEqual({ status, out: expect.stringMatching(out), err: '' });
  });
});
