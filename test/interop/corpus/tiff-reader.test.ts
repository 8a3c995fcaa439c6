import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { tiff } from '../../../src/codecs/tiff/index.ts';
import { withChannels, withSampleType } from '../../../src/operations/convert.ts';
import { jpegOf, picture, TAGS, withHeaderApart, withTablesInTags } from '../../codecs/builders/old-jpeg.ts';
import { readCorpus } from '../../support/corpus.ts';
import { decoded, maxDifference, noise, psnr, toSharp, waves } from '../../support/images.ts';
import { expectMutationsHandled, failureOf, readPage } from '../../support/readers.ts';
import { tiffOf } from '../../support/tiffs.ts';
import { run, scratchFolder } from '../../support/tools.ts';

const folder = scratchFolder();

/** Runs commands in the scratch folder, and gives the `out.tif` that they make. */
function made(...commands) {
  for (const command of commands) {
    const [program, ...words] = command.split(' ');
    run(
      program,
      words.map((word) => (/\.(tif|png)$/.test(word) ? join(folder, word) : word)),
    );
  }
  return readFileSync(join(folder, 'out.tif'));
}

const SOURCES = {
  deep: noise(150, 70, 3, 'uint16'),
  rgba: noise(150, 70, 4),
  greyAlpha: noise(150, 70, 2, 'uint16'),
  smooth: waves(150, 70),
};

beforeAll(async () => {
  for (const [name, raster] of Object.entries(SOURCES))
    await toSharp(raster)
      .png()
      .toFile(join(folder, `${name}.png`));
});

/** The worst difference from the source, in 16-bit levels. */
async function errorOf(file, source, page = 0) {
  const { raster } = await readPage(tiff, file, page);
  return maxDifference(withSampleType(raster, 'uint16').data, withSampleType(source, 'uint16').data);
}

describe('TIFF from other programs', () => {
  const packings = ['-c none', '-c lzw:3', '-c zip:3 -t -w 32 -l 16', '-c zstd -r 9 -8', '-c packbits -B'];
  it.each(
    [
      ['half', 16],
      ['float', 0],
      ['double', 0],
    ].flatMap((type) => packings.map((packing) => [...type, packing])),
  )('reads %s samples to within %i, packed by %s', async (type, error, packing) => {
    const file = made(
      `oiiotool deep.png -d ${type} --attrib tiff:half 1 -o in.tif`,
      `tiffcp ${packing} in.tif out.tif`,
    );
    expect(await errorOf(file, SOURCES.deep)).toBeLessThanOrEqual(error);
  });

  it.each([
    ['uint32', 0],
    ['int32', 0],
    ['int16', 2],
    ['int8', 390],
  ])('reads %s from OpenImageIO', async (type, error) => {
    const file = made(`oiiotool deep.png -d ${type} -o in.tif`, 'tiffcp -c lzw:2 -B in.tif out.tif');
    expect(await errorOf(file, SOURCES.deep)).toBeLessThanOrEqual(error);
  });

  it.each([2, 4, 6, 10, 12, 14])('reads %i bits from ImageMagick', async (bits) => {
    // ImageMagick rounds down twice, and so is up to two of its levels low.
    const file = made(`convert deep.png -depth ${bits} -compress lzw -define tiff:predictor=1 out.tif`);
    expect(await errorOf(file, SOURCES.deep)).toBeLessThanOrEqual(2 ** (17 - bits) + (bits < 8 ? 256 : 0));
  });

  const planar = ['none', 'lzw', 'lzw:2 -f lsb2msb', 'zip:2', 'packbits', 'zstd'];
  it.each(planar.flatMap((method) => ['-t -w 32 -l 16', '-r 70'].map((blocks) => `-c ${method} ${blocks}`)))(
    'reads separate planes packed by %s',
    async (packing) => {
      const file = made(
        'convert rgba.png -compress none in.tif',
        `tiffcp -p separate ${packing} in.tif out.tif`,
      );
      expect(await errorOf(file, SOURCES.rgba)).toBe(0);
    },
  );

  it('reads deep grey and alpha in separate planes', async () => {
    expect(await errorOf(made('convert greyAlpha.png -interlace plane out.tif'), SOURCES.greyAlpha)).toBe(0);
  });

  it.each([
    [
      'JPEG tiles in separate planes',
      'convert smooth.png -compress none in.tif',
      'tiffcp -c jpeg:r:95 -p separate -t -w 32 -l 32 in.tif out.tif',
    ],
    ['YCbCr', 'convert smooth.png -colorspace ycbcr -compress lzw out.tif'],
    ['Lab', 'convert smooth.png -colorspace lab -compress none in.tif', 'tiffcp -c zstd in.tif out.tif'],
    ['two further channels', 'oiiotool smooth.png --ch R,G,B,X=0.3,Y=0.7 -o out.tif'],
  ])('reads %s', async (_, ...commands) => {
    const { raster } = await readPage(tiff, made(...commands));
    expect(psnr(withSampleType(raster, 'uint8').data, SOURCES.smooth.data)).toBeGreaterThan(30);
  });

  it.each(['lab -depth 8', 'lab -depth 16', 'cmyk'])('keeps alpha beside %s', async (space) => {
    const { raster } = await readPage(tiff, made(`convert rgba.png -colorspace ${space} out.tif`));
    const alphaOf = ({ data }) => data.filter((_, i) => i % 4 === 3);
    expect(alphaOf(withSampleType(raster, 'uint8'))).toEqual(alphaOf(SOURCES.rgba));
  });

  it.each([8, 16])('gives straight colour for associated alpha of %i bits', async (bits) => {
    const half = `-alpha set -channel A -evaluate set 50% +channel -depth ${bits}`;
    const { raster } = await readPage(
      tiff,
      made(`convert smooth.png ${half} -define tiff:alpha=associated out.tif`),
    );
    expect(
      maxDifference(withChannels(withSampleType(raster, 'uint8'), 3).data, SOURCES.smooth.data),
    ).toBeLessThanOrEqual(3);
  });

  it('reads subsampled YCbCr as libtiff does', async () => {
    const file = readCorpus('formats/tiff/ycbcr-cat.tif');
    writeFileSync(join(folder, 'in.tif'), file);
    expect(await errorOf(file, await decoded(made('tiff2rgba -n in.tif out.tif')))).toBeLessThanOrEqual(
      2 * 257,
    );
  });

  it('converts CMYK alike whoever decodes it', async () => {
    const { raster } = await readPage(
      tiff,
      made('convert smooth.png -colorspace cmyk -compress none out.tif'),
    );
    expect(await errorOf(made('tiffcp out.tif in.tif', 'tiffcp -c zstd in.tif out.tif'), raster)).toBe(0);
  });

  it('reads pages of different kinds', async () => {
    const file = made(
      'oiiotool deep.png -d double -o a.tif',
      'convert rgba.png b.tif',
      'tiffcp a.tif b.tif out.tif',
    );
    expect([await errorOf(file, SOURCES.deep, 0), await errorOf(file, SOURCES.rgba, 1)]).toEqual([0, 0]);
    expect((await tiff.reader.open(file, 1)).header.frames).toBe(2);
  });

  it.each(['lzw:3', 'zstd', 'packbits'])('survives damage to %s data', async (method) => {
    const file = made(
      'oiiotool smooth.png --resize 9x9 -d float -o in.tif',
      `tiffcp -c ${method} in.tif out.tif`,
    );
    await expectMutationsHandled(tiff, file, 300);
  });
});

describe('old-style JPEG in TIFF', () => {
  it.each([
    ['a whole JPEG as its strip', async () => tiffOf(TAGS, [await jpegOf(picture)])],
    ['a JPEG header that a tag points to', withHeaderApart],
    ['tables in tags', withTablesInTags],
  ])('reads %s as libtiff does', async (_, make) => {
    const file = await make();
    writeFileSync(join(folder, 'in.tif'), file);
    const expected = await decoded(made('tiff2rgba -n in.tif out.tif'));
    const { raster } = await readPage(tiff, file);
    // libtiff repeats chroma samples, where libjpeg interpolates them.
    expect(psnr(raster.data, expected.data)).toBeGreaterThan(30);
    expect(psnr(raster.data, picture.data)).toBeGreaterThan(33);
  });

  it('is refused when its strip runs off the end', async () => {
    const jpeg = await jpegOf(picture);
    const file = tiffOf({ ...TAGS, 279: jpeg.length }, [jpeg.subarray(0, -300)]);
    expect((await failureOf(tiff, file)).code).toBe('damaged_image');
  });
});
