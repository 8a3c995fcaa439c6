import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { latin1, uint16s, uint32s } from '../../src/bytes/big-endian.ts';
import { decoded, maxDifference, noise, painted, psnr, toSharp } from '../support/images.ts';
import { useService } from '../support/service.ts';
import { run, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
const service = useService();

function saved(name, bytes) {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

const tagsOf = (file, ...flags) =>
  JSON.parse(run('exiftool', ['-j', '-G1', '-n', ...flags, saved('tagged', file)]))[0];

/** Little CMS's relative colorimetric result in floats, clipped, for samples from 0 to `white`. */
function withLittleCms(samples, white, from, to) {
  const lines = Array.from({ length: samples.length / 3 }, (_, i) =>
    [...samples.subarray(3 * i, 3 * i + 3)].map((sample) => (sample * 255) / white).join(' '),
  );
  const text = String(run('transicc', ['-n', '-t1', '-c0', `-i${from}`, `-o${to}`], `${lines.join('\n')}\n`));
  return text
    .trim()
    .split(/\s+/)
    .map((value) => Math.min(white, Math.max(0, (Number(value) * white) / 255)));
}

describe.each(['uint8', 'uint16'])('colorspace, for %s', (type) => {
  const white = type === 'uint8' ? 255 : 65535;
  const cases = ['srgb', 'p3'].flatMap((from) =>
    ['srgb', 'p3', 'adobe-rgb', 'rec2020'].map((to) => [from, to]),
  );

  it.each(cases)('converts from %s to %s as Little CMS does', async (from, to) => {
    const source = await toSharp(noise(24, 24, 3, type))
      .withIccProfile(from)
      .png()
      .toBuffer();
    const file = await service.resize(source, `c=png&colorspace=${to}`);
    const [before, after] = await Promise.all([source, file].map((one) => sharp(one).metadata()));
    const target = after.icc ? saved('to.icc', after.icc) : '*sRGB';
    const wanted = withLittleCms((await decoded(source)).data, white, saved('from.icc', before.icc), target);
    const errors = [...(await decoded(file)).data].map(
      (sample, i) => (255 * Math.abs(sample - wanted[i])) / white,
    );
    // Near black a power curve magnifies the roundings of the profiles' own numbers.
    const lit = errors.filter((_, i) => wanted[i] > 0.1 * white);
    expect(Math.max(...lit)).toBeLessThan(type === 'uint8' ? 1 : 0.5);
    expect(errors.reduce((sum, error) => sum + error) / errors.length).toBeLessThan(
      type === 'uint8' ? 0.3 : 0.05,
    );
  });
});

/** ICC.1:2001-04, 6.5.7: linear light in Rec. 2020's primaries, as a look-up table of two points a side. */
function tableProfile() {
  const primaries = [
    [0.6734, 0.279, 0],
    [0.1656, 0.6753, 0.03],
    [0.1252, 0.0457, 0.7949],
  ];
  const corners = Array.from({ length: 8 }, (_, corner) =>
    [0, 1, 2].map((axis) =>
      primaries.reduce((sum, xyz, c) => sum + ((corner >> (2 - c)) & 1) * xyz[axis], 0),
    ),
  );
  const straight = uint16s(0, 65535, 0, 65535, 0, 65535);
  const table = Buffer.concat([
    latin1('mft2\0\0\0\0\x03\x03\x02\0'),
    uint32s(65536, 0, 0, 0, 65536, 0, 0, 0, 65536),
    uint16s(2, 2),
    straight,
    uint16s(...corners.flat().map((value) => Math.round(value * 32768))),
    straight,
  ]);
  const header = Buffer.alloc(128);
  header.set(Buffer.concat([uint32s(144 + table.length, 0, 0x02400000), latin1('scnrRGB XYZ ')]));
  header.write('acsp', 36);
  header.set(uint32s(63190, 65536, 54061), 68);
  return Buffer.concat([header, uint32s(1), latin1('A2B0'), uint32s(144, table.length), table]);
}

it('converts from a look-up table without passing through sRGB', async () => {
  const from = saved('table.icc', tableProfile());
  const picture = noise(24, 24, 3, 'uint16');
  const source = saved('table.png', await toSharp(picture).png().toBuffer());
  run('exiftool', [`-ICC_Profile<=${from}`, '-overwrite_original', source]);
  const file = await service.resize(readFileSync(source), 'c=png&colorspace=rec2020');
  const wanted = withLittleCms(
    picture.data,
    65535,
    from,
    saved('to.icc', (await sharp(file).metadata()).icc),
  );
  expect(psnr((await decoded(file)).data, wanted, 65535)).toBeGreaterThan(45);
});

describe('credits', async () => {
  const plain = saved('plain.jpg', await toSharp(noise(30, 20)).jpeg().toBuffer());
  const old = ['Artist', 'Copyright', 'By-line', 'CopyrightNotice', 'Creator', 'Rights', 'XPAuthor'].map(
    (tag) => `-${tag}=Old`,
  );
  run('exiftool', [
    ...old,
    '-ColorSpace=sRGB',
    '-InteropIndex=R98 - DCF basic file (sRGB)',
    '-overwrite_original',
    plain,
  ]);
  const source = readFileSync(plain);
  const copyright = '© 2026 李 </rdf:li> & "Co" ]]>';
  const query = new URLSearchParams({ copyright, author: 'Bo Lee', colorspace: 'p3' });

  it.each(
    ['jpeg', 'png', 'webp', 'avif', 'tiff', 'jxl'].flatMap((codec) =>
      ['none', 'all'].map((mode) => [codec, mode]),
    ),
  )('are read by ExifTool from %s with m=%s, and no old one stays', async (codec, mode) => {
    const tags = tagsOf(await service.resize(source, `${query}&c=${codec}&m=${mode}`));
    expect(tags).toMatchObject({
      'IFD0:Copyright': copyright,
      'IFD0:Artist': 'Bo Lee',
      'XMP-dc:Rights': copyright,
      'XMP-dc:Creator': 'Bo Lee',
    });
    expect(Object.values(tags)).not.toContain('Old');
    expect(tags['ExifIFD:ColorSpace']).toBe(mode === 'all' ? 65535 : undefined);
    // JPEG XL holds its profile inside the codestream, where ExifTool does not look.
    if (codec !== 'jxl') expect(tags['ICC_Profile:ProfileDescription']).toBe('Display P3');
  });

  it('leave a JPEG that ExifTool finds valid', async () => {
    expect(tagsOf(await service.resize(source, `${query}`), '-validate')['ExifTool:Validate']).toBe('0 0 0');
  });
});

it.each([10, 12])('writes an AVIF in which libavif finds every level of %i bits', async (depth) => {
  const steps = 2 ** depth - 1;
  const ramp = painted(64, 2 ** depth / 64, 3, 'uint16', (x, y) => (64 * y + x) / steps);
  const file = await service.resize(await toSharp(ramp).png().toBuffer(), `c=avif&depth=${depth}&lossless`);
  const report = String(run('avifdec', ['-d', '16', saved('deep.avif', file), join(folder, 'deep.png')]));
  expect(report).toMatch(new RegExp(`Bit Depth\\s*: ${depth}`));
  expect(maxDifference((await decoded(join(folder, 'deep.png'))).data, ramp.data)).toBeLessThanOrEqual(1);
});
