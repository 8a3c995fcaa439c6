import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { latin1, uint16s, uint32s } from '../../../src/bytes/big-endian.ts';
import { avif } from '../../../src/codecs/avif/index.ts';
import { heic } from '../../../src/codecs/heic/index.ts';
import { profileToSrgb } from '../../../src/colour/to-srgb.ts';
import { readHeifMeta } from '../../../src/containers/heif-items.ts';
import { writeBox, writeFullBox } from '../../../src/containers/iso-boxes.ts';
import { withChannels, withSampleType } from '../../../src/operations/convert.ts';
import { readCorpus } from '../../support/corpus.ts';
import { decoded, maxDifference, painted, pixelAt, psnr, toSharp, waves } from '../../support/images.ts';
import { expectCutsRefused, expectMutationsHandled, failureOf, readPage } from '../../support/readers.ts';
import { run, scratchFolder } from '../../support/tools.ts';

const folder = scratchFolder();
const path = (name) => join(folder, name);

const saved = (rasters) =>
  Promise.all(
    rasters.map(async (raster, i) => {
      await toSharp(raster)
        .png()
        .toFile(path(`${i}.png`));
      return path(`${i}.png`);
    }),
  );

async function heicOf(rasters, options = []) {
  run('heif-enc', [
    '-q',
    '95',
    '-p',
    'chroma=444',
    ...options,
    '-o',
    path('made.heic'),
    ...(await saved(rasters)),
  ]);
  return readFileSync(path('made.heic'));
}

async function avifOf(rasters, options = []) {
  run('avifenc', ['-s', '9', ...options, ...(await saved(rasters)), path('made.avif')]);
  return readFileSync(path('made.avif'));
}

it.each([
  ['AVIF', avif, avifOf],
  ['HEIC', heic, heicOf],
])('turns the alpha of an %s whose colour alone is marked as turned', async (_, codec, encode) => {
  const file = await encode([painted(128, 64, 4, 'uint8', (x, _y, c) => (c === 3 ? Number(x < 64) : 0.5))]);
  const { raster } = await readPage(codec, withProperties(file, writeBox('irot', Uint8Array.of(1))));
  // A quarter turn anticlockwise takes the left half to the bottom.
  expect([raster.width, pixelAt(raster, 9, 9)[3], pixelAt(raster, 9, 119)[3]]).toEqual([64, 0, 255]);
});

/** Gives the primary image further properties. The new `meta` box goes last, so that no offset changes. */
function withProperties(file, ...added) {
  const { boxes, properties, associations, primary } = readHeifMeta(file);
  const links = [...associations].flatMap(([id, own]) => {
    const more = id === primary ? added.map((_, i) => properties.length + 1 + i) : [];
    return [uint16s(id), Uint8Array.of(own.length + more.length, ...own.map(({ index }) => index), ...more)];
  });
  const rewritten = (list) => list.map(({ type, data }) => writeBox(type, data));
  const ipma = writeFullBox('ipma', 0, 0, uint32s(associations.size), ...links);
  const iprp = writeBox('iprp', writeBox('ipco', ...rewritten(properties), ...added), ipma);
  const copy = Buffer.from(file);
  copy.write('free', copy.indexOf('meta'));
  return Buffer.concat([
    copy,
    writeFullBox('meta', 0, 0, ...rewritten(boxes.filter(({ type }) => type !== 'iprp')), iprp),
  ]);
}

const flat = (colour) => painted(64, 64, 3, 'uint8', (_x, _y, c) => colour[c] / 255);

describe('HEIC from libheif', () => {
  it.each([
    [1, 70, 66],
    [2, 70, 66],
    [3, 71, 67],
    [4, 70, 66],
    [3, 5, 3],
  ])('reads %i channels at %i by %i', async (channels, width, height) => {
    const source = waves(width, height, channels);
    const { raster } = await readPage(heic, await heicOf([source]));
    expect(psnr(raster.data, source.data)).toBeGreaterThan(40);
  });

  it.each([
    [10, 3],
    [12, 3],
    [10, 4],
  ])('keeps %i bits in %i channels', async (bits, channels) => {
    const source = painted(512, 64, channels, 'uint16', (x) => (x < 448 ? 0.4 + x / 2000 : 1));
    const { header, raster } = await readPage(heic, await heicOf([source], ['-b', `${bits}`, '-L']));
    expect(header).toMatchObject({ sampleType: 'uint16', bitsPerPixel: bits * channels });
    expect(maxDifference(raster.data, source.data)).toBeLessThanOrEqual(2 ** (16 - bits));
    expect(raster.data.at(-1)).toBe(65535);
  });

  it('has a page for each image, and none for thumbnails or alpha', async () => {
    const sources = [waves(128, 96, 4), waves(80, 100)];
    const file = await heicOf(sources, ['-t', '64']);
    for (const [page, source] of sources.entries()) {
      const { header, raster } = await readPage(heic, file, page);
      expect(header.frames).toBe(2);
      expect(psnr(raster.data, source.data)).toBeGreaterThan(40);
    }
  });

  const [irot, imir] = ['irot', 'imir'].map((type) => (value) => writeBox(type, Uint8Array.of(value)));
  const centre = writeBox('clap', uint32s(32, 1, 16, 1, 0, 1, 0, 1));
  it.each([
    ['a quarter turn anticlockwise', [irot(1)], 64, 96, (x, y) => [95 - y, x]],
    ['a half turn', [irot(2)], 96, 64, (x, y) => [95 - x, 63 - y]],
    ['a turn and then a mirror', [irot(3), imir(1)], 64, 96, (x, y) => [y, x]],
    ['a crop and then a turn', [centre, irot(3)], 16, 32, (x, y) => [32 + y, 39 - x]],
  ])('applies %s once, whatever EXIF says', async (_, properties, width, height, stored) => {
    const source = waves(96, 64);
    await toSharp(source).withMetadata({ orientation: 6 }).jpeg({ quality: 98 }).toFile(path('tagged.jpg'));
    run('heif-enc', ['-q', '95', '-o', path('made.heic'), path('tagged.jpg')]);
    const { header, raster } = await readPage(
      heic,
      withProperties(readFileSync(path('made.heic')), ...properties),
    );
    expect(header).toMatchObject({ orientation: 1, width, height });
    const expected = painted(
      width,
      height,
      3,
      'uint8',
      (x, y, c) => pixelAt(source, ...stored(x, y))[c] / 255,
    );
    expect(psnr(raster.data, expected.data)).toBeGreaterThan(30);
  });

  it('gives straight colour for premultiplied alpha', async () => {
    const source = painted(64, 64, 4, 'uint8', (_x, _y, c) => [0.4, 0.2, 0.1, 0.4][c]);
    const { raster } = await readPage(heic, await heicOf([source], ['--premultiplied-alpha']));
    expect(maxDifference(pixelAt(raster, 9, 9), [255, 128, 64, 102])).toBeLessThanOrEqual(5);
  });

  it('refuses damage, and still reads the next file', async () => {
    const file = await heicOf([waves(64, 64, 4)]);
    await expectCutsRefused(heic, file);
    await expectMutationsHandled(heic, file, 150);
    expect(await failureOf(heic, file)).toBeUndefined();
  });

  it("refuses a phone's grid that has lost its last tiles", async () => {
    const file = readCorpus('formats/heic/img_2927.heic');
    const image = await heic.reader.open(file.subarray(0, file.length * 0.8), 0);
    await expect(image.decode()).rejects.toMatchObject({ code: 'damaged_image' });
  });

  it('leaves AVIF to its own reader', async () => {
    expect(heic.reader.recognises(await avifOf([waves(8, 8)]))).toBe(false);
  });
});

describe('colours named by code points', () => {
  // sRGB's (200, 50, 100) is (184, 63, 100) in Display P3, by the two standards' matrices.
  const nclx = writeBox('colr', latin1('nclx'), uint16s(12, 13, 6), Uint8Array.of(0x80));
  const inP3 = flat([184, 63, 100]);
  it.each([
    ['HEIC', heic, async () => withProperties(await heicOf([inP3]), nclx)],
    ['AVIF', avif, () => avifOf([inP3], ['--cicp', '12/13/6'])],
  ])('reach the profile of %s', async (_, codec, make) => {
    const { image, raster } = await readPage(codec, await make());
    const converted = await profileToSrgb(raster, image.metadata().icc);
    expect(maxDifference(pixelAt(converted, 9, 9), [200, 50, 100])).toBeLessThanOrEqual(3);
  });

  it('make a profile that Little CMS accepts', async () => {
    const { image } = await readPage(avif, await avifOf([inP3], ['--cicp', '12/13/6']));
    writeFileSync(path('p3.icc'), image.metadata().icc);
    writeFileSync(path('srgb.jpg'), await toSharp(inP3).withIccProfile('srgb').jpeg().toBuffer());
    run('convert', [path('srgb.jpg'), path('srgb.icc')]);
    const profiles = ['-profile', path('p3.icc'), '-profile', path('srgb.icc')];
    const pixel = run('convert', ['xc:rgb(184,63,100)', ...profiles, '-depth', '8', 'rgb:-']);
    expect(maxDifference(pixel, [200, 50, 100])).toBeLessThanOrEqual(2);
  });
});

describe('a still AVIF', () => {
  it.each([
    [10, 4],
    [12, 3],
    [10, 1],
  ])('spreads %i bits over all 16, with %i channels', async (bits, channels) => {
    const source = painted(64, 8, channels, 'uint16', (x) => x / 63);
    const options = channels === 1 ? ['-y', '400', '--min', '0', '--max', '0'] : ['-l'];
    const { raster } = await readPage(avif, await avifOf([source], [...options, '-d', `${bits}`]));
    expect(maxDifference(withChannels(raster, channels).data, source.data)).toBeLessThanOrEqual(
      2 ** (16 - bits),
    );
    expect(raster.data.at(-1)).toBe(65535);
  });

  it("counts pictures as pages, and not a grid's tiles", async () => {
    expect((await avif.reader.open(readCorpus('formats/avif/sofa_grid1x5_420.avif'), 0)).header.frames).toBe(
      1,
    );
    const sources = [waves(64, 64), waves(80, 70)];
    run('heif-enc', ['-A', '-q', '90', '-p', 'speed=9', '-o', path('two.avif'), ...(await saved(sources))]);
    const { header, raster } = await readPage(avif, readFileSync(path('two.avif')), 1);
    expect(header.frames).toBe(2);
    expect(psnr(raster.data, sources[1].data)).toBeGreaterThan(30);
  });
});

describe('an AVIF sequence from libavif', () => {
  const moving = (channels, type = 'uint8') =>
    Array.from({ length: 7 }, (_, i) =>
      painted(48, 32, channels, type, (x, y, c) => 0.5 + 0.4 * Math.sin((x + 4 * i) / 7 + c + y / 9)),
    );

  it.each([
    ['one key frame', 3, []],
    ['alpha and several key frames', 4, ['-k', '3']],
    ['10 bits', 3, ['-d', '10']],
  ])('gives every frame, with %s', async (_, channels, options) => {
    const sources = moving(channels);
    const file = await avifOf(sources, ['--fps', '20', ...options]);
    const { header, frames } = await readPage(avif, file, 0, { allFrames: true });
    expect(header).toMatchObject({ frames: 7, animation: { delays: Array(7).fill(50), loop: 0 } });
    for (const [i, source] of sources.entries()) {
      expect(
        psnr(withChannels(withSampleType(frames[i], 'uint8'), channels).data, source.data),
      ).toBeGreaterThan(32);
    }
    expect((await readPage(avif, file, 5)).raster.data).toEqual(frames[5].data);
  });

  it.each([1, 2])('divides premultiplied colours by alpha, in %i frames', async (count) => {
    const source = painted(16, 16, 4, 'uint8', (_x, _y, c) => [1, 0.5, 0.25, 0.4][c]);
    const { raster } = await readPage(avif, await avifOf(Array(count).fill(source), ['-p', '-l']));
    expect(maxDifference(pixelAt(raster, 9, 9), [255, 128, 64, 102])).toBeLessThanOrEqual(2);
  });

  it('agrees with libavif on a real file', async () => {
    const file = readCorpus('formats/avif/colors-animated-8bpc.avif');
    writeFileSync(path('real.avif'), file);
    const { frames } = await readPage(avif, file, 0, { allFrames: true });
    expect(frames).toHaveLength(5);
    for (const [i, frame] of frames.entries()) {
      run('avifdec', ['--index', `${i}`, path('real.avif'), path('frame.png')]);
      expect(psnr(frame.data, (await decoded(path('frame.png'))).data)).toBeGreaterThan(35);
    }
  });

  it('refuses damage', async () => {
    const file = await avifOf(moving(4).slice(0, 3));
    await expectCutsRefused(avif, file);
    await expectMutationsHandled(avif, file, 150);
  });
});
