import { describe, expect, it } from 'vitest';
import { exr } from '../../src/codecs/exr/index.ts';
import { radiance } from '../../src/codecs/radiance/index.ts';
import { tiff } from '../../src/codecs/tiff/index.ts';
import { bytes } from '../support/bytes.ts';
import { expectRefused, samplesOf } from '../support/decoding.ts';
import { expectCutsRefused, readPage } from '../support/readers.ts';
import { exrOf } from './builders/exr.ts';
import { fileOf } from './builders/tiff.ts';

const near = (values, digits = 2) => values.map((value) => expect.closeTo(value, digits));

describe('Radiance', () => {
  const hdrOf = (size, pixels, lines = 'FORMAT=32-bit_rle_rgbe\n') =>
    bytes(`#?RADIANCE\n${lines}\n${size}\n`, pixels);
  const PIXEL = [128, 64, 0, 131];

  it.each([
    ['flat', [PIXEL, PIXEL, PIXEL, PIXEL, PIXEL, PIXEL, PIXEL, PIXEL]],
    ['in runs of pixels', [PIXEL, [1, 1, 1, 7]]],
    ['in planes', [2, 2, 0, 8, [136, 128], [2, 64, 64, 134, 64], [136, 0], [136, 131]]],
  ])('reads rows that are stored %s', async (_, row) => {
    expect(await samplesOf(radiance, hdrOf('-Y 1 +X 8', row))).toEqual(Array(8).fill([4, 2, 0]).flat());
  });

  it.each(
    Object.entries({
      '-Y+X': 1,
      '-Y-X': 2,
      '+Y-X': 3,
      '+Y+X': 4,
      '+X-Y': 5,
      '-X-Y': 6,
      '-X+Y': 7,
      '+X+Y': 8,
    }),
  )('takes the axes %s for the orientation %i', async (axes, orientation) => {
    const { header } = await readPage(
      radiance,
      hdrOf(`${axes.slice(0, 2)} 1 ${axes.slice(2)} 2`, [PIXEL, PIXEL]),
    );
    expect(header).toMatchObject({ width: 2, height: 1, orientation });
  });

  it('takes equal X, Y and Z for white', async () => {
    const file = hdrOf('-Y 1 +X 1', [128, 128, 128, 130], 'FORMAT=32-bit_rle_xyze\n');
    expect(await samplesOf(radiance, file)).toEqual(near([2, 2, 2]));
  });

  it('writes the nearest mantissas, and no negative light', async () => {
    const raster = {
      width: 3,
      height: 1,
      channels: 3,
      data: Float32Array.of(4, 2.02, -1, 0, 0, 0, 0.999, 0, Number.NaN),
    };
    const pixels = [128, 65, 0, 131, 0, 0, 0, 0, 128, 0, 0, 129];
    expect(await radiance.writer.encode(raster, {})).toEqual(hdrOf('-Y 1 +X 3', pixels));
  });

  it('refuses a run past its row, and a cut file', async () => {
    await expectRefused(
      radiance,
      hdrOf('-Y 1 +X 2', [PIXEL, [1, 1, 1, 2]]),
      'damaged_image',
      /passes the end/,
    );
    await expectCutsRefused(radiance, hdrOf('-Y 20 +X 2', Array(40).fill(PIXEL)));
  });
});

describe('OpenEXR', () => {
  it.each([
    ['RGB', { B: [3], G: [-2], R: [1e6] }, [1e6, -2, 3]],
    ['premultiplied alpha', { A: [0.25], B: [0], G: [0.5], R: [1] }, [4, 2, 0, 0.25]],
    ['alpha that was never filled in', { A: [0], Y: [2] }, [2, 1]],
    ['a lone depth', { Z: [7] }, [7]],
    [
      "a renderer's layers",
      { 'V.AO.R': [1], 'V.Combined.B': [4], 'V.Combined.G': [3], 'V.Combined.R': [2] },
      [2, 3, 4],
    ],
    ['luminance and chroma', { BY: [0], RY: [1], Y: [1] }, near([2, (1 - 2 * 0.2126 - 0.0722) / 0.7152, 1])],
  ])('shows %s', async (_, channels, samples) => {
    expect(await samplesOf(exr, exrOf(channels))).toEqual(samples);
  });

  it('shows the display window', async () => {
    expect(await samplesOf(exr, exrOf({ Y: [1, 2, 3] }, { left: -1, display: [0, 0, 3, 0] }))).toEqual([
      2, 3, 0, 0,
    ]);
  });

  it("converts Rec. 2020's red as BT.2407 does", async () => {
    const chromaticities = [0.708, 0.292, 0.17, 0.797, 0.131, 0.046, 0.3127, 0.329];
    const file = exrOf({ B: [0], G: [0], R: [1] }, { chromaticities });
    expect(await samplesOf(exr, file)).toEqual(near([1.6605, -0.1246, -0.0182]));
  });

  it('refuses deep pixels, a later compression, a vast hidden window and a cut file', async () => {
    await expectRefused(exr, exrOf({ Y: [1] }, { flags: 0x800 }), 'unsupported_content', /deep/);
    await expectRefused(exr, exrOf({ Y: [1] }, { compression: 10 }), 'unsupported_content', /method 10/);
    const vast = exrOf({ Y: [1] });
    vast.writeInt32LE(2 ** 30, vast.indexOf('box2i') + 22);
    await expectRefused(exr, vast, 'too_costly', /not shown/);
    await expectCutsRefused(exr, exrOf({ Y: Array(99).fill(1) }));
  });
});

it('reads LogL, whose 0x4000 is a luminance of 1 and whose 256 steps are a stop', async () => {
  const file = fileOf({ width: 3, bits: 16, format: 2, compression: 34676, photometric: 32844 }, [
    [3, 0x40, 0x42, 0, 129, 0],
  ]);
  expect(await samplesOf(tiff, file)).toEqual(near([1, 4, 0], 1));
});
