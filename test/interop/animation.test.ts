import sharp from 'sharp';
import { expect, it } from 'vitest';
import { useBrowser } from '../support/browser.ts';
import { maxDifference, painted } from '../support/images.ts';
import { useService } from '../support/service.ts';

const service = useService();
const open = useBrowser();

const [WIDTH, HEIGHT, DELAYS] = [24, 16, [14, 70, 70, 1230]];

/** Every frame as Chromium composes it. */
async function played(file, type) {
  const page = await open(`${service.url}/health`);
  return page.evaluate(
    async ([bytes, type]) => {
      const decoder = new ImageDecoder({ data: new Uint8Array(bytes), type });
      await Promise.all([decoder.tracks.ready, decoder.completed]);
      const { frameCount, repetitionCount } = decoder.tracks.selectedTrack;
      const shown = { plays: repetitionCount + 1, delays: [], samples: [] };
      for (let frameIndex = 0; frameIndex < frameCount; frameIndex++) {
        const { image } = await decoder.decode({ frameIndex });
        const context = new OffscreenCanvas(image.displayWidth, image.displayHeight).getContext('2d');
        context.drawImage(image, 0, 0);
        shown.delays.push(image.duration / 1000);
        shown.samples.push(...context.getImageData(0, 0, image.displayWidth, image.displayHeight).data);
      }
      return shown;
    },
    [[...file], type],
  );
}

/** A moving square of this alpha beside a still bar, on a clear ground. */
async function moving(alpha) {
  const { data } = painted(WIDTH, HEIGHT * DELAYS.length, 4, 'uint8', (x, row, c) => {
    const [y, left] = [row % HEIGHT, 4 + 3 * Math.floor(row / HEIGHT)];
    if (x < 2) return [0, 0, 1, 1][c];
    return x >= left && x < left + 5 && y > 3 && y < 9 ? [1, 0, 0, alpha][c] : 0;
  });
  const raw = { width: WIDTH, height: HEIGHT * DELAYS.length, channels: 4, pageHeight: HEIGHT };
  return {
    data,
    file: await sharp(data, { raw }).webp({ lossless: true, delay: DELAYS, loop: 3 }).toBuffer(),
  };
}

it.each(['', '&b=64', '&progressive&effort=9&dpi=300'])(
  'Chromium plays c=apng%s with its soft alpha, and after c=same too',
  async (more) => {
    const { data, file } = await moving(0.4);
    const apng = await service.resize(file, `c=apng${more}`);
    for (const result of [apng, await service.resize(apng, 'c=same')]) {
      const { samples, ...timing } = await played(result, 'image/png');
      expect(timing).toEqual({ plays: 3, delays: DELAYS });
      expect(maxDifference(samples, data)).toBe(0);
    }
  },
);

it('Chromium plays an APNG that codec=auto has given a palette, which codec=same then keeps', async () => {
  const { data, file } = await moving(0.4);
  const auto = await service.resize(await service.resize(file, 'c=apng'), 'c=auto');
  for (const result of [auto, await service.resize(auto, 'c=same')]) {
    expect((await sharp(result).metadata()).isPalette).toBe(true);
    expect(maxDifference((await played(result, 'image/png')).samples, data)).toBe(0);
  }
});

it('Chromium plays a GIF whose frames are cut to their changes, at no slower a pace', async () => {
  const { data, file } = await moving(1);
  const { samples, ...timing } = await played(await service.resize(file, 'c=gif'), 'image/gif');
  expect(timing).toEqual({ plays: 3, delays: [20, 70, 70, 1230] });
  expect(maxDifference(samples, data)).toBe(0);
});
