import { mkdtempSync, readFileSync, rmSync, utimesSync } from 'node:fs';
import { join, relative } from 'node:path';
import sharp from 'sharp';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { BLUE, colourOf, filesUnder, flat, putFile, RED } from '../support/cdn.ts';
import { runInProcess } from '../support/command-line.ts';
import { scratchFolder } from '../support/tools.ts';

const scratch = scratchFolder();
const [red, blue] = [await flat('red'), await flat('blue')];
const jpeg = await sharp(red).jpeg().toBuffer();

/** Runs the command in a new folder with these files. Words that start with ./ are paths in it. */
async function convert(files, line) {
  const folder = mkdtempSync(join(scratch, 'case-'));
  for (const [path, bytes] of Object.entries(files)) putFile(folder, path, bytes);
  const { status, err } = await runInProcess([
    'convert',
    ...line.split(' ').map((word) => word.replace(/^\.(?=\/)/, folder)),
  ]);
  const read = (path) => readFileSync(join(folder, path));
  const made = {};
  for (const path of filesUnder(folder)
    .map((file) => relative(folder, file))
    .filter((file) => !(file in files))) {
    const { format, width } = await sharp(read(path)).metadata();
    made[path] = `${format} ${width}`;
  }
  return {
    status,
    err,
    last: err.trim().split('\n').at(-1),
    made,
    colour: (path) => colourOf({ body: read(path) }),
  };
}

describe('one file', () => {
  it.each([
    ['-o ./b.webp', { 'b.webp': 'webp 40' }],
    ['-o ./B.JPEG -w 50%', { 'B.JPEG': 'jpeg 20' }],
    ['-o ./b.bin -c png', { 'b.bin': 'png 40' }],
    ['-o ./out/', { 'out/a.png': 'png 40' }],
  ])('%s', async (flags, made) => {
    const result = await convert({ 'a.png': red }, `./a.png ${flags}`);
    expect([result.status, result.made]).toEqual([0, made]);
  });

  it.each([
    ['./a.png', /no output/],
    ['./a.png -o ./b.xyz', /".xyz"/],
    ['./a.png ./a.png -o ./b.png', /give -o FOLDER/],
    ['./a.png -o ./b.png --widht 3', /width/],
  ])('%s is a mistake, whose cause comes last', async (line, cause) => {
    expect(await convert({ 'a.png': red }, line)).toMatchObject({
      status: 2,
      last: expect.stringMatching(cause),
    });
  });

  it('shows a warning, and carries on', async () => {
    const { status, err } = await convert({ 'a.png': red }, './a.png -o ./b.png --rotate 45');
    expect([status, err]).toEqual([0, expect.stringMatching(/warning: .*angle/)]);
  });
});

describe('many files', () => {
  it('keep their folders and formats, past a bad file, and are summed up', async () => {
    const files = {
      'in/a.png': red,
      'in/cut.png': red.subarray(0, 99),
      'in/deep/b.jpg': jpeg,
      'in/notes.txt': 'x',
      'in/.c.png': red,
    };
    const { status, err, last, made } = await convert(files, './in -o ./out -w 10');
    expect([status, made]).toEqual([1, { 'out/a.png': 'png 10', 'out/deep/b.jpg': 'jpeg 10' }]);
    expect(err).toMatch(/cut\.png": .*damaged/);
    expect(last).toMatch(/2 of 3 files converted .* 1 failed/);
  });

  it('of one stem get names of their own', async () => {
    const { status, made } = await convert(
      { 'a.png': red, 'a.jpg': jpeg, 'b.png': red },
      './a.png ./a.jpg ./b.png -o ./out -c webp',
    );
    expect([status, Object.keys(made).sort()]).toEqual([
      0,
      ['out/a.jpg.webp', 'out/a.png.webp', 'out/b.webp'],
    ]);
  });

  it('of one name do not share an output', async () => {
    const { status, err, colour } = await convert(
      { 'x/a.png': red, 'y/a.png': blue },
      './x/a.png ./y/a.png -o ./out',
    );
    expect([status, await colour('out/a.png')]).toEqual([1, RED]);
    expect(err).toMatch(/y.a\.png": .* is taken by .*x.a\.png/);
  });

  it('never replace another input', async () => {
    const { status, colour } = await convert(
      { 'x/a.png': red, 'out/a.png': blue },
      './x/a.png ./out/a.png -o ./out',
    );
    expect([status, await colour('out/a.png')]).toEqual([1, BLUE]);
  });

  it("replace nothing in an input's own folder unless told to", async () => {
    const files = { 'in/a.png': blue, 'in/a.jpg': jpeg };
    for (const line of ['./in/a.png -o ./in -c jpeg', './in -o ./in -w 1']) {
      const { status, err, colour } = await convert(files, line);
      expect([status, err, (await colour('in/a.jpg'))[2]]).toEqual([
        1,
        expect.stringContaining('--overwrite'),
        0,
      ]);
    }
    const { status, colour } = await convert(files, './in/a.png -o ./in -c jpeg --overwrite');
    expect([status, (await colour('in/a.jpg'))[0]]).toEqual([0, 0]);
  });

  it("leave out an earlier run's results", async () => {
    const { made } = await convert({ 'in/a.png': red, 'in/small/b.png': red }, './in -o ./in/small');
    expect(made).toEqual({ 'in/small/a.png': 'png 40' });
  });

  it('have a progress bar on a terminal alone', async () => {
    const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
    const { isTTY } = process.stderr;
    onTestFinished(() => {
      write.mockRestore();
      process.stderr.isTTY = isTTY;
    });
    for (const isTerminal of [false, true]) {
      process.stderr.isTTY = isTerminal;
      await convert({ 'a.png': red, 'b.png': red }, './a.png ./b.png -o ./out');
      expect(write.mock.calls.join().includes('50% 1/2 files')).toBe(isTerminal);
    }
  });
});

describe('variants', () => {
  it.each([
    ['-o ./out --widths 10,99', { 'out/a-10.png': 'png 10', 'out/a-40.png': 'png 40' }],
    ['-o ./out --widths 10 --codecs webp,jpg', { 'out/a-10.jpg': 'jpeg 10', 'out/a-10.webp': 'webp 10' }],
    ['-o ./b.webp --widths 10 --variant icon:w=4', { 'b-10.webp': 'webp 10', 'b-icon.webp': 'webp 4' }],
  ])('%s', async (flags, made) => {
    expect(await convert({ 'a.png': red }, `./a.png ${flags}`)).toMatchObject({ status: 0, made });
  });

  it('cannot go to standard output', async () => {
    expect((await convert({ 'a.png': red }, './a.png -o - --widths 10')).err).toMatch(/one stream/);
  });
});

describe('--skip-existing', () => {
  it.each([
    ['', 'a.png'],
    ['-c webp', 'a.webp'],
    ['--widths 10,99 --codecs webp,png', 'a-40.webp'],
  ])('with %j converts only what is missing or stale', async (flags, output) => {
    const folder = mkdtempSync(join(scratch, 'case-'));
    const age = (path, seconds) => utimesSync(join(folder, path), seconds, seconds);
    for (const name of ['in/a.png', 'in/b.png']) {
      putFile(folder, name, red);
      age(name, 2000);
    }
    const words = ['convert', join(folder, 'in'), '-o', join(folder, 'out'), '--skip-existing'];
    const summary = async () => (await runInProcess([...words, ...flags.split(' ').filter(Boolean)])).err;
    expect(await summary()).toMatch(/^2 of 2/);
    expect(await summary()).toMatch(/^0 of 2.*2 up to date/);
    age(`out/${output}`, 1000);
    expect(await summary()).toMatch(/^1 of 2.*1 up to date/);
    rmSync(join(folder, 'out', output));
    expect(await summary()).toMatch(/^1 of 2/);
  });
});
