import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { rasterOfStream } from '../../../src/base/rows.ts';
import { openJpeg } from '../../../src/codecs/jpeg/read.ts';
import { useBrowser } from '../../support/browser.ts';
import { manifest, readCorpus } from '../../support/corpus.ts';
import { decoded, maxDifference, psnr } from '../../support/images.ts';
import { useService } from '../../support/service.ts';
import { run, scratchFolder } from '../../support/tools.ts';

const service = useService();
const folder = scratchFolder();
const photo = readCorpus('photos/kodim05.png');

/** By our decoder alone, against libjpeg-turbo's. */
async function fidelityOf(file) {
  const { data } = rasterOfStream((await openJpeg(file)).offers.rows);
  return psnr(data, run('djpeg', ['-pnm'], file).subarray(-data.length));
}

describe('the JPEG decoder', () => {
  const isOurs = ({ file, format }) => format === 'jpeg' && !/cmyk|testimgari/.test(file);

  it.each(manifest.filter(isOurs))('takes $file, and is within 50 dB of libjpeg-turbo', async ({ file }) => {
    expect(await fidelityOf(readCorpus(file))).toBeGreaterThan(50);
  });

  const script = join(folder, 'scans');
  writeFileSync(
    script,
    '0:0 0 0 2; 1 2:0 0 0 0; 0:0 0 2 1; 0:1 9 0 3; 0:10 63 0 3; 1:1 63 0 0; 2:1 63 0 0; 0:1 63 3 2; 0:1 63 2 1; 0:1 30 1 0; 0:31 63 1 0; 0:0 0 1 0;',
  );

  it.each([
    ['-progressive', '-restart', '3B', '-sample', '2x1'],
    ['-progressive', '-restart', '1', '-sample', '1x2', '-quality', '100'],
    ['-progressive', '-grayscale', '-sample', '2x2'],
    ['-scans', script, '-restart', '7B', '-quality', '98'],
    ['-quality', '3', '-sample', '4x1'],
  ])("takes cjpeg's file with %s %s %s", async (...flags) => {
    const { data, info } = await sharp(photo).resize(501, 333).raw().toBuffer({ resolveWithObject: true });
    const file = run(
      'cjpeg',
      flags,
      Buffer.concat([Buffer.from(`P6 ${info.width} ${info.height} 255\n`), data]),
    );
    expect(await fidelityOf(file)).toBeGreaterThan(50);
    const [reduced, exact] = await Promise.all(
      ['', '&preshrink=0'].map((more) => service.resize(file, `w=120&c=raw${more}`)),
    );
    expect(psnr(reduced, exact)).toBeGreaterThan(40);
  });
});

describe("the JPEG encoder's files", () => {
  const open = useBrowser();

  it.each(['w=301', 'w=301&subsampling=444&q=100', 'w=33&grey&b=8', 'w=301&q=1&dpi=300'])(
    'with %s are read without a warning by libjpeg, ExifTool and Chromium',
    async (query) => {
      for (const source of [photo, readCorpus('metadata/landscape_6.jpg')]) {
        const file = await service.resize(source, query);
        const djpeg = spawnSync('djpeg', ['-strict', '-outfile', join(folder, 'out')], { input: file });
        expect([djpeg.status, String(djpeg.stderr)]).toEqual([0, '']);
        expect(String(run('exiftool', ['-validate', '-warning', '-s3', '-'], file)).trim()).toBe('OK');

        const page = await open(`${service.url}/health`);
        const shown = await page.evaluate(
          async (bytes) => {
            const image = await createImageBitmap(new Blob([Uint8Array.from(bytes)]));
            const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
            context.drawImage(image, 0, 0);
            return [...context.getImageData(0, 0, image.width, image.height).data].filter(
              (_, i) => i % 4 < 3,
            );
          },
          [...file],
        );
        expect(maxDifference(shown, (await decoded(file)).data)).toBeLessThanOrEqual(3);
      }
    },
  );
});
