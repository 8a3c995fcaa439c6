import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { planesOfRaster } from '../../src/codecs/jpeg/ycc.ts';
import { stepFor } from '../../src/codecs/shared/looks.ts';
import { stillFile } from '../../src/codecs/webp/container.ts';
import { encodeFrame } from '../../src/codecs/webp/encode/frame.ts';
import { MOST_PARTITION_BYTES } from '../../src/codecs/webp/encode/mode-budget.ts';
import { PLANE_FORMAT } from '../../src/codecs/webp/encode/picture.ts';
import { useBrowser } from '../support/browser.ts';
import { decoded, noise, painted, waves } from '../support/images.ts';
import { useService } from '../support/service.ts';
import { run, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
const service = useService();
const open = useBrowser();

const planesOf = (raster) => planesOfRaster(raster, PLANE_FORMAT).planes;

/** Waves, hard edges, flat colour and noise side by side, so that every mode and segment is used. */
function mixed(width, height) {
  const [smooth, grain] = [waves(width, height).data, noise(width, height).data];
  return painted(width, height, 3, 'uint8', (x, y, c) => {
    const at = 3 * (y * width + x) + c;
    return [smooth[at] / 255, Number((x + 2 * y + c) % 11 < 4), 0.7, grain[at] / 255][
      (Math.floor(x / 21) + Math.floor(y / 27)) % 4
    ];
  });
}

/** Checks that libwebp, before its loop filter, holds the very samples from which the encoder predicted. */
function expectReconstructed(planes, quality, candidates = 2) {
  const frame = encodeFrame(planes, { step: stepFor('webp', quality), candidates });
  const expected = Buffer.concat(frame.planes.map((plane, i) => plane.read(planes[i])));
  const file = stillFile(planes[0], [{ type: 'VP8 ', data: frame.data }]);
  const [input, output] = ['in.webp', 'out.yuv'].map((name) => join(folder, name));
  writeFileSync(input, file);
  run('dwebp', ['-quiet', '-nofilter', '-yuv', input, '-o', output]);
  expect(readFileSync(output).equals(expected)).toBe(true);
  return { file, partitionBytes: frame.data.readUIntLE(0, 3) >> 5 };
}

const SIZES = [
  [1, 1],
  [2, 2],
  [15, 17],
  [16, 16],
  [49, 33],
  [201, 131],
  [16383, 19],
  [19, 16383],
];

describe('libwebp decodes what the encoder reconstructed', () => {
  it.each(SIZES)('at %i by %i pixels', (width, height) => {
    for (const candidates of [1, 10]) expectReconstructed(planesOf(mixed(width, height)), 80, candidates);
  });

  it.each([
    ['a mixed picture', mixed(101, 77)],
    ['noise', noise(67, 50)],
    ['a checkerboard of black and white', painted(40, 40, 3, 'uint8', (x, y) => (x + y) % 2)],
  ])('from %s at every quality', (_, raster) => {
    const planes = planesOf(raster);
    for (let quality = 1; quality <= 100; quality++) expectReconstructed(planes, quality);
  });

  it.each([
    ['noise', 6144, noise(9973, 1, 1).data],
    ['the largest picture', 16383, waves(997, 1, 1).data],
  ])('when the modes of %s nearly fill the first partition', (_, side, pattern) => {
    const planes = [side, Math.ceil(side / 2), Math.ceil(side / 2)].map((width) => ({
      width,
      height: width,
      channels: 1,
      data: Buffer.alloc(width * width, pattern),
    }));
    expect(expectReconstructed(planes, 80).partitionBytes / MOST_PARTITION_BYTES).toBeGreaterThan(0.8);
  });
});

it('Chromium decodes the same pixels as libwebp', async () => {
  const page = await open(`${service.url}/health`);
  for (const [i, [width, height]] of SIZES.entries()) {
    const { file } = expectReconstructed(planesOf(mixed(width, height)), [80, 1, 100][i % 3]);
    const shown = await page.evaluate(async (base64) => {
      const image = await createImageBitmap(
        new Blob([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))]),
      );
      const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
      context.drawImage(image, 0, 0);
      const { data } = context.getImageData(0, 0, image.width, image.height);
      return btoa(Array.from(data, (sample, at) => (at % 4 < 3 ? String.fromCharCode(sample) : '')).join(''));
    }, Buffer.from(file).toString('base64'));
    expect(Buffer.from(shown, 'base64').equals((await decoded(file)).data)).toBe(true);
  }
});
