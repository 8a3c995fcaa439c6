import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { decoded, maxDifference, painted, psnr, seededRandom, toSharp } from '../support/images.ts';
import { useService } from '../support/service.ts';
import { run, scratchFolder } from '../support/tools.ts';

const service = useService();
const folder = scratchFolder();

/** Noise beside flat areas, so that both kinds of run appear. Odd sizes leave padding and part tiles. */
function picture(channels, type = 'uint8', width = 203, height = 71) {
  const random = seededRandom(channels);
  return painted(width, height, channels, type, (x, y, c) => (x < 50 ? random() : ((y >> 3) + c + 1) / 13));
}

/** Has so many colours, none of them grey but black and white, so that a palette holds it exactly. */
const posterised = (colours) =>
  painted(61, 37, 3, 'uint8', (x, y, c) => {
    const index = (x * 7 + y * 3) % colours;
    return index < 2 ? index : [index / colours, 1 - index / colours, (index % 4) / 4][c];
  });

const png = (raster) => toSharp(raster).png().toBuffer();

function saved(name, bytes) {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

/** What ImageMagick sees in a file, in the shape of `like`. `spec` may name a layer. It reads a PICT's alpha, but leaves it off. */
function magickSamples(format, file, like, spec = '[0]') {
  const deep = like.data instanceof Uint16Array;
  const layout = ['gray', 'graya', 'rgb', 'rgba'][like.channels - 1];
  const source = `${format}:${saved('read', file)}${spec}`;
  const bytes = new Uint8Array(
    run('convert', [
      source,
      '-alpha',
      like.channels === 4 ? 'on' : 'off',
      '-depth',
      deep ? '16' : '8',
      '-endian',
      'LSB',
      `${layout}:-`,
    ]),
  );
  return deep ? new Uint16Array(bytes.buffer) : bytes;
}

const viaNetpbm = (program, args, like) => (file) =>
  magickSamples('pnm', run(program, [...args, saved('pnm', file)]), like);

function viaOpenImageIo(name, file, like) {
  const output = join(folder, 'oiio.tif');
  run('oiiotool', [
    '--no-autopremult',
    saved(name, file),
    '--attrib',
    'oiio:UnassociatedAlpha',
    '1',
    '-o',
    output,
  ]);
  return magickSamples('tiff', readFileSync(output), like);
}

const DEPTHS = { 8: [1], 24: [3], 32: [4], 48: [3, 'uint16'], 64: [4, 'uint16'] };

describe('ImageMagick reads our files to the same samples', () => {
  const cases = {
    bmp: [8, 24, 32],
    tga: [8, 24, 32],
    sgi: [8, 24, 32, 48, 64],
    psd: [24, 48],
    pict: [24, 32],
  };
  it.each(Object.entries(cases).flatMap(([codec, depths]) => depths.map((bits) => [codec, bits])))(
    '%s at %i bits',
    async (codec, bits) => {
      const source = picture(...DEPTHS[bits]);
      const file = await service.resize(await png(source), `c=${codec}&b=${bits}`);
      expect(maxDifference(magickSamples(codec, file, source), source.data)).toBe(0);
    },
  );

  it.each([
    ['bmp', 1],
    ['bmp', 4],
    ['bmp', 8],
    ['tga', 8],
  ])('%s with a palette of %i bits', async (codec, bits) => {
    const source = posterised(Math.min(2 ** bits, 40));
    const file = await service.resize(await png(source), `c=${codec}&b=${bits}`);
    expect(maxDifference(magickSamples(codec, file, source), source.data)).toBe(0);
  });

  it.each([
    ['bmp', 15, [5, 5, 5]],
    ['bmp', 16, [5, 6, 5]],
    ['tga', 16, [5, 5, 5]],
  ])('%s at %i bits', async (codec, bits, fields) => {
    const levels = (c) => 2 ** fields[c] - 1;
    const source = painted(67, 5, 3, 'uint8', (x, y, c) => ((x + y * c) % (levels(c) + 1)) / levels(c));
    const file = await service.resize(await png(source), `c=${codec}&b=${bits}`);
    // Readers widen a field by repeating its bits or by scaling, which differ by one.
    expect(maxDifference(magickSamples(codec, file, source), source.data)).toBeLessThanOrEqual(1);
  });

  it.each([
    ['sgi', 1, 'uint16'],
    ['psd', 1, 'uint8'],
    ['psd', 1, 'uint16'],
  ])('grey %s of %i channel, %s', async (codec, channels, type) => {
    const source = picture(channels, type);
    const file = await service.resize(await png(source), `c=${codec}`);
    expect(run('oiiotool', ['--info', saved(`grey.${codec}`, file)]).toString()).toContain(
      `1 channel, ${type}`,
    );
    expect(maxDifference(magickSamples(codec, file, source), source.data)).toBe(0);
  });

  it.each([32, 64])(
    'psd at %i bits: the layer exactly, and the composite as far as white lets it',
    async (bits) => {
      const source = picture(...DEPTHS[bits]);
      const file = await service.resize(await png(source), `c=psd&b=${bits}`);
      expect(maxDifference(magickSamples('psd', file, source, '[1]'), source.data)).toBe(0);
      const max = bits === 32 ? 255 : 65535;
      const weighted = (data) =>
        Array.from(data, (value, i) => (i % 4 === 3 ? value : (value * data[i | 3]) / max));
      expect(
        maxDifference(weighted(magickSamples('psd', file, source)), weighted(source.data)),
      ).toBeLessThanOrEqual(1.5);
    },
  );

  it.each([1, 2, 3, 55, 62, 63, 83, 4088, 4089, 9000])('pict %i pixels wide', async (width) => {
    const source = picture(3, 'uint8', width, 3);
    const file = await service.resize(await png(source), 'c=pict');
    expect(maxDifference(magickSamples('pict', file, source), source.data)).toBe(0);
  });
});

describe('netpbm reads our files to the same samples', () => {
  it.each([
    ['bmp', 24, 'bmptopnm'],
    ['tga', 24, 'tgatoppm'],
    ['sgi', 24, 'sgitopnm'],
    ['sgi', 48, 'sgitopnm'],
  ])('%s at %i bits', async (codec, bits, program) => {
    const source = picture(...DEPTHS[bits]);
    const file = await service.resize(await png(source), `c=${codec}&b=${bits}`);
    expect(maxDifference(viaNetpbm(program, [], source)(file), source.data)).toBe(0);
  });

  it('MacPaint, with the picture at the top left of a white page', async () => {
    const inked = (x, y) => x < 101 && y < 50 && (x * x + y) % 3 === 0;
    const paint = (x, y) => Number(!inked(x, y));
    const page = painted(576, 720, 1, 'uint8', paint);
    const file = await service.resize(await png(painted(101, 50, 1, 'uint8', paint)), 'c=pntg');
    expect(maxDifference(viaNetpbm('macptopbm', [], page)(file), page.data)).toBe(0);
  });
});

describe('OpenImageIO reads our files to the same samples', () => {
  it.each([
    ['iff', 24],
    ['iff', 32],
    ['psd', 24],
    ['psd', 48],
    ['sgi', 64],
  ])('%s at %i bits', async (codec, bits) => {
    const source = picture(...DEPTHS[bits]);
    const file = await service.resize(await png(source), `c=${codec}&b=${bits}`);
    expect(maxDifference(viaOpenImageIo(`ours.${codec}`, file, source), source.data)).toBe(0);
  });
});

describe("other programs' files", () => {
  async function expectRead(file, source, tolerance = 0) {
    const bits = source.channels * source.data.BYTES_PER_ELEMENT * 8;
    const { data } = await decoded(await service.resize(file, `c=png&b=${bits}`));
    expect(maxDifference(data, source.data)).toBeLessThanOrEqual(tolerance);
  }
  const [rgb, rgba, rgb16, rgba16] = [24, 32, 48, 64].map((bits) => picture(...DEPTHS[bits]));

  it.each([
    ['bmp', '', rgba],
    ['bmp2', '', rgb],
    ['bmp2', '-type Palette', posterised(16)],
    ['bmp3', '', rgb],
    ['bmp3', '-type Palette -compress RLE', posterised(40)],
    ['bmp3', '-type Bilevel', posterised(2)],
    ['dib', '', rgb],
    ['tga', '-orient TopLeft', rgba],
    ['tga', '-orient TopLeft -compress RLE', rgb],
    ['tga', '-orient TopLeft -type Palette -compress RLE', posterised(40)],
    ['sgi', '', rgba],
    ['sgi', '-compress None', rgb],
    ['sgi', '', rgba16],
    ['psd', '-compress RLE', rgb],
    ['psd', '-compress None', rgb16],
    ['psd', '-compress RLE', rgba],
    ['psd', '-compress Zip', rgba16],
    ['psd', '-type Palette', posterised(40)],
    ['psb', '-compress RLE', rgba],
    ['psb', '-compress RLE', rgb16],
    ['pict', '', rgb],
    ['pict', '', rgba],
    ['pict', '-type Palette', posterised(40)],
    ...[2, 5, 55, 62, 63].map((width) => ['pict', '-type TrueColor', picture(3, 'uint8', width, 9)]),
  ])("ImageMagick's %s %s (%#)", async (format, options, source) => {
    const args = ['png:-', ...options.split(' ').filter(Boolean), `${format}:${join(folder, 'made')}`];
    run('convert', args, await png(source));
    await expectRead(readFileSync(join(folder, 'made')), source);
  });

  it("ImageMagick's PICT with a JPEG in it", async () => {
    const smooth = painted(64, 48, 3, 'uint8', (x, y, c) => (x + y * c) / 200);
    const file = run('convert', ['png:-', '-compress', 'JPEG', 'pict:-'], await png(smooth));
    expect(psnr((await decoded(await service.resize(file, 'c=png&b=24'))).data, smooth.data)).toBeGreaterThan(
      38,
    );
  });

  it.each([
    ['ppmtobmp', '-os2', posterised(16)],
    ['ppmtobmp', '-windows', posterised(40)],
    ['pamtotga', '-cmap', posterised(40)],
    ['pamtotga', '-rgb', rgb],
    ['pnmtosgi', '-rle', rgb16],
    ['pnmtosgi', '-verbatim', rgb],
    ['ppmtopict', '-quiet', posterised(40)],
    ['ppmtopict', '-quiet', painted(230, 9, 3, 'uint8', (x, y, c) => ((x + y + c) % 5) / 5)],
  ])("netpbm's %s %s (%#)", async (program, option, source) => {
    run(
      'sh',
      ['-c', `${program} ${option} > ${join(folder, 'made')}`],
      run('convert', ['png:-', 'ppm:-'], await png(source)),
    );
    await expectRead(readFileSync(join(folder, 'made')), source);
  });

  it("netpbm's MacPaint", async () => {
    const page = painted(576, 720, 3, 'uint8', (x, y) => Number((x * y) % 7 > 2));
    await expectRead(run('pbmtomacp', [], run('convert', ['png:-', 'pbm:-'], await png(page))), page);
  });

  it.each([
    ['iff', rgba],
    ['tga', rgb],
    ['bmp', rgb],
  ])("OpenImageIO's %s", async (format, source) => {
    const output = join(folder, `made.${format}`);
    run('oiiotool', ['--no-autopremult', saved('source.png', await png(source)), '-o', output]);
    await expectRead(readFileSync(output), source);
  });
});

describe('metadata', () => {
  const tagged = () =>
    toSharp(picture(3))
      .withIccProfile('p3')
      .withExif({ IFD0: { Artist: 'A. Painter' } })
      .withDensity(300)
      .png()
      .toBuffer();

  it.each(['bmp', 'psd', 'pict'])('%s carries the profile and the resolution', async (codec) => {
    const source = await tagged();
    const file = saved(`tagged.${codec}`, await service.resize(source, `c=${codec}&m=all`));
    const { icc } = await sharp(source).metadata();
    const found =
      codec === 'pict' ? run('convert', [file, 'icc:-']) : run('exiftool', ['-b', '-ICC_Profile', file]);
    expect(found.equals(icc)).toBe(true);
    const tag = codec === 'bmp' ? '-PixelsPerMeterX' : '-XResolution';
    expect(Number(run('exiftool', ['-s3', tag, file]))).toBe(codec === 'bmp' ? 11811 : 300);
    const plain = await decoded(source);
    expect(maxDifference(magickSamples(codec, readFileSync(file), plain), plain.data)).toBe(0);
    expect((await sharp(await service.resize(readFileSync(file), 'c=png&m=all')).metadata()).icc).toEqual(
      icc,
    );
  });

  it('Photoshop carries EXIF', async () => {
    const file = await service.resize(await tagged(), 'c=psd&m=all');
    expect(run('exiftool', ['-s3', '-EXIF:Artist', '-'], file).toString().trim()).toBe('A. Painter');
  });
});
