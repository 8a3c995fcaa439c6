import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { jp2 } from '../../../src/codecs/jp2/index.ts';
import { withChannels } from '../../../src/operations/convert.ts';
import { gatherPlane } from '../../../src/packing/planes.ts';
import { readCorpus } from '../../support/corpus.ts';
import { decoded, maxDifference, noise, painted, psnr, toSharp, waves } from '../../support/images.ts';
import { expectCutsRefused, failureOf, readPage } from '../../support/readers.ts';
import { run, scratchFolder } from '../../support/tools.ts';

const folder = scratchFolder();
const path = (name) => join(folder, name);

/** OpenJPEG's own encoder, on big-endian planes. */
function compress(planes, shape, options = [], name = 'made.j2k') {
  writeFileSync(path('planes.raw'), Buffer.concat(planes));
  run('opj_compress', ['-i', path('planes.raw'), '-F', shape, '-n', '2', '-o', path(name), ...options]);
  return readFileSync(path(name));
}

const planesOf = ({ data, channels }) =>
  Array.from({ length: channels }, (_, c) => gatherPlane(data, c, channels));

function decompress(file) {
  writeFileSync(path('ours.jp2'), file);
  run('opj_decompress', ['-i', path('ours.jp2'), '-o', path('ours.png')]);
  return decoded(path('ours.png'));
}

const encode = (raster, settings) => jp2.writer.encode(raster, { quality: 75, ...settings });

describe('JPEG 2000 from OpenJPEG', () => {
  const kinds = [1, 2, 3, 4].flatMap((channels) =>
    [8, 16].flatMap((bits) => ['j2k', 'jp2'].map((kind) => [channels, bits, kind])),
  );
  it.each(kinds)('is exact with %i channels of %i bits, as %s', async (channels, bits, kind) => {
    const source = noise(37, 21, channels, `uint${bits}`);
    const file = compress(planesOf(source), `37,21,${channels},${bits},u`, [], `made.${kind}`);
    expect(maxDifference((await readPage(jp2, file)).raster.data, source.data)).toBe(0);
  });

  it.each([
    ['tiles and tile parts', '-t 16,16 -TP R'],
    ['an image offset', '-d 13,7 -T 2,3 -t 32,32'],
    ['precincts and another progression', '-c [32,32],[16,16] -p RPCL -b 8,8'],
    ['layers, markers and every coding switch', '-r 20,5,1 -SOP -EPH -M 63'],
  ])('is exact with %s', async (_, options) => {
    const source = noise(37, 21, 4);
    const file = compress(planesOf(source), '37,21,4,8,u', options.split(' '));
    expect(maxDifference((await readPage(jp2, file)).raster.data, source.data)).toBe(0);
  });

  it.each([
    ['1 bit', '1,u', '0001', [0, 255]],
    ['12 bits', '12,u', '03330fff', [13107, 65535]],
    ['signed 8 bits', '8,s', '807f', [0, 255]],
    ['signed 16 bits', '16,s', 'ffff0000', [32767, 32768]],
  ])('spreads %s over the whole range', async (_, depth, row, expected) => {
    const file = compress([Buffer.from(row + row, 'hex')], `2,2,1,${depth}`);
    expect([...(await readPage(jp2, file)).raster.data]).toEqual([...expected, ...expected]);
  });

  it.each([
    [64, 48],
    [1800, 1500],
  ])('takes subsampled components as sYCC, at %i by %i', async (width, height) => {
    const planes = [
      waves(width, height, 1),
      waves(width / 2, height / 2, 1),
      noise(width / 2, height / 2, 1),
    ];
    const file = compress(
      planes.map(({ data }) => data),
      `${width},${height},3,8,u@1x1:2x2:2x2`,
      ['-mct', '0'],
    );
    run('opj_decompress', ['-i', path('made.j2k'), '-o', path('made.tif')]);
    const expected = await decoded(path('made.tif'));
    // OpenJPEG truncates where we round.
    expect(maxDifference((await readPage(jp2, file)).raster.data, expected.data)).toBeLessThanOrEqual(2);
  });

  it('is exact when so large that it is decoded in bands', async () => {
    const source = painted(4200, 4100, 1, 'uint8', (x, y) => ((x >> 7) + 7 * (y >> 6)) / 500);
    const file = compress(
      [source.data],
      '4200,4100,1,8,u',
      '-t 1000,1000 -d 13,7 -T 2,3 -TP R -TLM'.split(' '),
    );
    expect(maxDifference((await readPage(jp2, file)).raster.data, source.data)).toBe(0);
  });

  it('is refused when cut anywhere, even between tiles or their parts', async () => {
    const file = compress(planesOf(noise(37, 21)), '37,21,3,8,u', ['-t', '16,16', '-TP', 'R']);
    await expectCutsRefused(jp2, file);
    const tileStart = Buffer.from('ff90000a', 'hex');
    for (let at = file.indexOf(tileStart); at > 0; at = file.indexOf(tileStart, at + 1)) {
      expect((await failureOf(jp2, file.subarray(0, at)))?.code).toBe('damaged_image');
    }
  });

  it("gives Photoshop's metadata and resolution", async () => {
    const image = await jp2.reader.open(readCorpus('formats/jp2/testcard_rgb16.jp2'), 0);
    expect(Object.keys(image.metadata()).sort()).toEqual(['exif', 'icc', 'iptc', 'xmp']);
    expect(image.header.density.x).toBeCloseTo(96, 1);
  });
});

describe('our JPEG 2000, read by OpenJPEG', () => {
  const sizes = [
    [1, 1],
    [300, 1],
    [3, 2],
    [67, 45],
    [4099, 70],
    [70, 8300],
  ];
  it.each([1, 2, 3, 4].flatMap((channels) => sizes.map((size) => [channels, ...size])))(
    'is exact at quality 100 with %i channels at %i by %i',
    async (channels, width, height) => {
      const source = noise(width, height, channels);
      const read = await decompress(await encode(source, { quality: 100 }));
      expect(maxDifference(withChannels(read, channels).data, source.data)).toBe(0);
    },
  );

  it.each([2, 4])('keeps alpha exact beside lossy colour, with %i channels', async (channels) => {
    const source = painted(4100, 40, channels, 'uint8', (x, y, c) =>
      c === channels - 1 ? (x ^ y) & 1 : ((x % 100) + y * c) / 300,
    );
    const { data } = withChannels(await decompress(await encode(source)), channels);
    expect(gatherPlane(data, channels - 1, channels)).toEqual(
      gatherPlane(source.data, channels - 1, channels),
    );
    expect(psnr(data, source.data)).toBeGreaterThan(40);
  });

  it.each([10, 50, 75, 95])('beats a JPEG of its size at quality %i', async (quality) => {
    const source = await decoded(readCorpus('formats/avif/kodim03_yuv420_8bpc.avif'));
    const [ours, jpeg] = [
      await encode(source, { quality }),
      await toSharp(source).jpeg({ quality }).toBuffer(),
    ];
    expect(ours.length / jpeg.length).toBeCloseTo(1, 1);
    expect(psnr((await decompress(ours)).data, source.data)).toBeGreaterThan(
      psnr((await decoded(jpeg)).data, source.data) + 1,
    );
  });

  it('carries metadata and a resolution that ExifTool finds', async () => {
    const tagged = toSharp(waves(8, 8))
      .withExif({ IFD0: { Artist: 'Ann' } })
      .withIccProfile('p3');
    const { exif, icc } = await sharp(await tagged.jpeg().toBuffer()).metadata();
    const xmp =
      Buffer.from(`<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
      <rdf:Description xmlns:xmp="http://ns.adobe.com/xap/1.0/" xmp:Label="Blue"/></rdf:RDF></x:xmpmeta>`);
    const blocks = {
      exif: exif.subarray(6),
      icc,
      xmp,
      iptc: Buffer.from('\x1c\x02\x5a\0\x04Oslo', 'latin1'),
    };
    const source = noise(9, 9, 4);
    const { bytes } = jp2.writer.embed(
      await encode(source, { lossless: true, density: { x: 254, y: 127 } }),
      blocks,
    );
    const [tags] = JSON.parse(run('exiftool', ['-json', '-'], bytes).toString());
    expect(tags).toMatchObject({
      Artist: 'Ann',
      Label: 'Blue',
      City: 'Oslo',
      ProfileDescription: expect.stringContaining('P3'),
    });
    expect(tags.CaptureXResolution / tags.CaptureYResolution).toBeCloseTo(2);
    const { header, raster } = await readPage(jp2, bytes);
    expect([header.density, raster.data]).toEqual([{ x: 254, y: 127 }, source.data]);
    expect((await decompress(bytes)).width).toBe(9);
  });
});
