import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { findCodec } from '../../src/codecs/registry.ts';
import { writeProfile } from '../../src/colour/write-profile.ts';
import { pfmOf } from '../codecs/builders/exr.ts';
import { fromLight } from '../support/exact-resize.ts';
import {
  decoded,
  maxDifference,
  noise,
  painted,
  pixelAt,
  psnr,
  seededRandom,
  toSharp,
  waves,
} from '../support/images.ts';
import { expectCutsRefused, expectMutationsHandled, readPage } from '../support/readers.ts';
import { useService } from '../support/service.ts';
import { run, scratchFolder } from '../support/tools.ts';

const service = useService();
const folder = scratchFolder();

function saved(name, bytes) {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

/** Runs a program whose arguments end with the file that it makes. */
function made(name, program, ...args) {
  run(program, [...args, join(folder, name)]);
  return readFileSync(join(folder, name));
}

const png = (raster) => toSharp(raster).png().toBuffer();
const shown = async (file, query = '') => decoded(await service.resize(file, `c=png&${query}`));

describe('Netpbm', () => {
  it.each([
    ['pbm', painted(13, 5, 1, 'uint8', (x, y) => (x + y) % 2)],
    ['pgm', noise(13, 5, 1, 'uint16')],
    ['ppm', noise(13, 5)],
    ['pnm', noise(13, 5, 3, 'uint16')],
  ])('reads our %s in both forms, and we read its', async (codec, raster) => {
    const source = await png(raster);
    const { data } = await decoded(source);
    for (const ascii of [false, true]) {
      const file = await service.resize(source, `c=${codec}&ascii=${ascii}`);
      expect((await decoded(run('pnmtopng', ['-force'], file))).data).toEqual(data);
      expect((await shown(run('pamtopnm', ascii ? [] : ['-plain'], file))).data).toEqual(data);
    }
  });

  it.each([2, 4])('reads our PAM of %i channels, and we read its', async (channels) => {
    const source = await png(noise(13, 5, channels, 'uint16'));
    const { data } = await decoded(source);
    expect((await decoded(run('pamtopng', [], await service.resize(source, 'c=pam')))).data).toEqual(data);
    expect((await shown(run('pngtopam', ['-alphapam'], source))).data).toEqual(data);
  });
});

describe('icoutils', () => {
  it.each([16, 256])('reads our icon of %i pixels', async (side) => {
    const raster = noise(side, side, 4);
    const file = saved('ours.ico', await service.resize(await png(raster), 'c=ico'));
    expect(maxDifference((await decoded(run('icotool', ['-x', '-o', '-', file]))).data, raster.data)).toBe(0);
  });

  it.each([1, 4, 8, 24, 32])('makes an icon of %i bits that we read', async (bits) => {
    const raster = painted(20, 12, 4, 'uint8', (x, y, c) =>
      c === 3 ? Number(x > y) : Number(x > y && x % 3 === 0),
    );
    const file = made(
      'theirs.ico',
      'icotool',
      '-c',
      '-b',
      String(bits),
      saved('icon.png', await png(raster)),
      '-o',
    );
    expect((await shown(file)).data).toEqual(raster.data);
  });
});

describe('OpenImageIO', () => {
  const random = seededRandom(3);
  const light = painted(75, 70, 3, 'float32', (x, y, c) =>
    x < 16 ? 0.5 : 2 ** (6 * Math.sin(x / 9 + c) * Math.cos(y / 7)) * (1 + random() / 50),
  );
  const source = async () => saved('light.tif', await service.resize(pfmOf(light), 'c=tif&b=96'));

  /** Through a TIFF of plain floats, whose strips follow each other. */
  function floatsIn(path) {
    const file = made(
      'plain.tif',
      'oiiotool',
      path,
      '--ch',
      'R,G,B',
      '-d',
      'float',
      '--compression',
      'none',
      '--scanline',
      '-o',
    );
    const start = Number.parseInt(run('exiftool', ['-b', '-StripOffsets', join(folder, 'plain.tif')]), 10);
    return new Float32Array(new Uint8Array(file.subarray(start, start + 4 * light.data.length)).buffer);
  }
  const worstShare = (data, expected) =>
    Math.max(...expected.map((value, i) => (data[i] === value ? 0 : Math.abs(data[i] / value - 1))));

  it.each([
    ['exr', ''],
    ['exr', 'b=128'],
    ['tif', 'b=96'],
    ['tif', 'b=128'],
  ])('reads our %s with "%s" exactly', async (extension, query) => {
    const file = await service.resize(pfmOf(light), `c=${extension}&${query}`);
    expect(worstShare(floatsIn(saved(`ours.${extension}`, file)), light.data)).toBe(0);
  });

  it('reads our Radiance file to its eight bits, and we read its exactly', async () => {
    const data = floatsIn(saved('ours.hdr', await service.resize(pfmOf(light), 'c=hdr')));
    const brightest = (i) => Math.max(...light.data.subarray(i - (i % 3), i - (i % 3) + 3));
    expect(Math.max(...data.map((value, i) => Math.abs(value - light.data[i]) / brightest(i)))).toBeLessThan(
      1 / 250,
    );
    const theirs = made('theirs.hdr', 'oiiotool', await source(), '-o');
    expect(
      worstShare(
        (await readPage(findCodec(theirs), theirs)).raster.data,
        floatsIn(join(folder, 'theirs.hdr')),
      ),
    ).toBe(0);
  });

  describe.each(['none', 'rle', 'zips', 'zip', 'piz', 'pxr24', 'b44', 'b44a', 'dwaa', 'dwab'])(
    'makes OpenEXR with %s',
    (method) => {
      it.each([
        ['halves in rows', ['-d', 'half', '-o']],
        ['floats in a pyramid of tiles', ['-d', 'float', '--tile', '32', '32', '-otex']],
      ])('of %s, which we read as it does', async (_, options) => {
        const file = made(
          'theirs.exr',
          'oiiotool',
          await source(),
          '--ch',
          'R,G,B,A=1.0,Z=R',
          '--compression',
          method,
          ...options,
        );
        const { data } = (await readPage(findCodec(file), file)).raster;
        expect(findCodec(file).name).toBe('exr');
        // OpenEXR rounds a cosine transform's results to halves, twice.
        const colours = data.filter((_, i) => i % 4 < 3);
        expect(worstShare(colours, floatsIn(join(folder, 'theirs.exr')))).toBeLessThanOrEqual(
          method.startsWith('dwa') ? 0.005 : 0,
        );
        await expectMutationsHandled(findCodec(file), file, 15);
      });
    },
  );

  it('makes OpenEXR of two parts, which are our pages', async () => {
    const file = made(
      'two.exr',
      'oiiotool',
      await source(),
      '--pattern',
      'constant:color=1,2,3',
      '75x70',
      '3',
      '--siappend',
      '-o',
    );
    const { header, raster } = await readPage(findCodec(file), file, 1);
    expect([header.frames, pixelAt(raster, 9, 9)]).toEqual([2, [1, 2, 3]]);
  });
});

it('has netpbm read our PFM, and libtiff our TIFF of 4 bits', async () => {
  const raster = painted(9, 5, 3, 'uint8', (x, _, c) => ((x >> c) & 1) * 0.8);
  const pam = run('pfmtopam', [], await service.resize(await png(raster), 'c=pfm'));
  expect((await decoded(run('pamtopng', [], pam))).data).toEqual(raster.data);
  const tiff = saved('four.tif', await service.resize(await png(raster), 'c=tiff&b=4'));
  expect(String(run('tiffinfo', [tiff]))).toContain('Bits/Sample: 4');
  expect((await decoded(run('pnmtopng', [], run('tifftopnm', [tiff])))).data).toEqual(raster.data);
});

describe('libjxl', () => {
  const theirs = (source, ...options) => made('theirs.jxl', 'cjxl', ...options, source);
  const asPng = (file) => made('decoded.png', 'djxl', saved('ours.jxl', file));

  it.each([
    [1, 'uint8'],
    [2, 'uint16'],
    [3, 'uint8'],
    [4, 'uint8'],
    [4, 'uint16'],
  ])('and we agree exactly on %i lossless channels of %s', async (channels, type) => {
    // cjxl 0.7 keeps only 8 bits of alpha.
    const isAlpha = (c) => c === channels - 1 && channels % 2 === 0;
    const source = await png(
      painted(
        33,
        20,
        channels,
        type,
        (x, y, c) => (26 + ((x * 7 + y * 13 + c * 5) % 29) * 7 + (isAlpha(c) ? 0 : 0.3)) / 255,
      ),
    );
    const { data } = await decoded(source);
    expect((await decoded(asPng(await service.resize(source, 'c=jxl&lossless')))).data).toEqual(data);
    expect((await shown(theirs(saved('source.png', source), '-d', '0'))).data).toEqual(data);
  });

  it('reads our lossy files, which improve with quality', async () => {
    const raster = waves(96, 64);
    const scores = [];
    for (const quality of [30, 95])
      scores.push(
        psnr(
          (await decoded(asPng(await service.resize(await png(raster), `c=jxl&q=${quality}`)))).data,
          raster.data,
        ),
      );
    expect(scores[0]).toBeGreaterThan(28);
    expect(scores[1]).toBeGreaterThan(scores[0] + 3);
  });

  it("keeps a photograph's orientation, profile and tags, both ways", async () => {
    const jpeg = await toSharp(waves(48, 32))
      .withIccProfile('p3')
      .withExif({ IFD0: { Artist: 'A. Name' } })
      .withMetadata({ orientation: 6 })
      .jpeg({ quality: 95, chromaSubsampling: '4:4:4' })
      .toBuffer();
    const file = theirs(saved('source.jpg', jpeg));
    const expected = await sharp(jpeg).autoOrient().raw().toBuffer();
    expect(psnr((await shown(file)).data, expected)).toBeGreaterThan(40);
    const output = await service.resize(file, 'c=jxl&m=all&lossless');
    expect(psnr(await sharp(asPng(output)).raw().toBuffer(), expected)).toBeGreaterThan(40);
    expect(String(run('exiftool', ['-s3', '-n', '-Artist', '-Orientation', join(folder, 'ours.jxl')]))).toBe(
      'A. Name\n1\n',
    );
  });

  it('keeps the shadows of a lossy file with colours of its own', async () => {
    const dark = painted(64, 16, 3, 'uint8', (x) => x / 3 / 255);
    const file = await service.resize(
      await toSharp(dark).withIccProfile('p3').png().toBuffer(),
      'c=jxl&q=98&m=all',
    );
    expect(maxDifference((await shown(file)).data, dark.data)).toBeLessThanOrEqual(2);
  });

  it('converts a lossy file from an embedded profile, shadows and all, and says so', async () => {
    // JPEG XL has no short form for this curve, and so stores the profile itself.
    const toLinear = (v) => (v + v ** 3) / 2;
    const icc = saved(
      'odd.icc',
      writeProfile('Odd', toLinear, [0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329]),
    );
    const stored = (x) => (x >> 3) / 255;
    const source = saved(
      'dark.ppm',
      await service.resize(await png(painted(256, 16, 3, 'uint8', stored)), 'c=ppm'),
    );
    const file = made('odd.jxl', 'cjxl', '-d', '0.1', '-x', `icc_pathname=${icc}`, source);
    const { body, headers } = await service.upload('/resize?c=png&m=all', file);
    const expected = painted(256, 16, 3, 'uint8', (x) => fromLight(toLinear(stored(x))));
    expect(maxDifference((await decoded(body)).data, expected.data)).toBeLessThanOrEqual(2);
    expect(headers['x-metadata-dropped']).toBe('icc');
  });

  it('makes an animation that we play', async () => {
    const frames = painted(16, 32, 3, 'uint8', (_, y, c) => Number(c === y >> 4));
    const gif = await sharp(frames.data, { raw: { ...frames, pageHeight: 16 } })
      .gif({ delay: [100, 200] })
      .toBuffer();
    const file = theirs(saved('source.gif', gif));
    expect((await sharp(await service.resize(file, 'c=webp'), { pages: -1 }).metadata()).delay).toEqual([
      100, 200,
    ]);
    expect(pixelAt(await shown(file, 'page=2&b=24'), 3, 3)).toEqual([0, 255, 0]);
  });

  it('makes a file that we refuse when it is cut', async () => {
    const file = theirs(saved('source.png', await png(noise(64, 64))));
    await expectCutsRefused(findCodec(file), file);
  });
});

describe.each([
  // A tenth of diffuse white is 20.3 nits, or level 89.
  ['PQ', 16, 0.3583],
  ['HLG', 18, 0.3415],
])('grey in %s', (_, transfer, signal) => {
  const source = async () => saved('signal.png', await png(painted(64, 64, 3, 'uint16', () => signal)));

  it('is shown at its light from HEIC, whose code points are only in its stream, and from AVIF', async () => {
    const heic = made(
      'signal.heic',
      'heif-enc',
      ...['-p', 'x265:colorprim=9', '-p', `x265:transfer=${transfer}`],
      await source(),
      '-o',
    );
    const avif = made('signal.avif', 'avifenc', '-d', '10', '--cicp', `9/${transfer}/9`, await source());
    for (const file of [heic, avif])
      expect(maxDifference(pixelAt(await shown(file, 'b=24'), 9, 9), [89, 89, 89])).toBeLessThanOrEqual(1);
  });
});

it("draws Japanese, Korean, Hindi and Thai with the Dockerfile's fonts", () => {
  const packages = readFileSync('Dockerfile', 'utf8').match(/fonts-[\w-]+/g);
  const files = new Set(String(run('dpkg', ['-L', ...packages])).split('\n'));
  for (const language of ['ja', 'ko', 'zh-cn', 'hi', 'th', 'ar', 'he']) {
    const fonts = String(run('fc-list', [`:lang=${language}`, '-f', '%{file}\n'])).split('\n');
    expect(
      fonts.some((font) => font && files.has(font)),
      language,
    ).toBe(true);
  }
});
