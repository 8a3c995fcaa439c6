import { exec } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { request as httpRequest } from 'node:http';
import { join } from 'node:path';
import { promisify } from 'node:util';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { useBrowser } from '../../support/browser.ts';
import { decoded, noise, pixelAt, toSharp, waves } from '../../support/images.ts';
import { useOrigin } from '../../support/origin.ts';
import { useService } from '../../support/service.ts';
import { compass, RADIANS, viewDirection, worstAngle } from '../../support/sphere.ts';
import { scratchFolder } from '../../support/tools.ts';

const KEY = 'a-key-for-this-test';
const folder = scratchFolder();
const open = useBrowser();
const service = useService({ TRUESIZE_ALLOW_PRIVATE_URLS: 'true' });
const png = await toSharp(waves(200, 100)).png().toBuffer();

const captions = (page) => page.locator('#pictures figcaption');
const expectResult = (page, text) => captions(page).nth(1).filter({ hasText: text }).waitFor();
const parameter = (page, name) => page.locator(`#parameter-${name}`);
const upload = (page, name, buffer) => page.setInputFiles('#file', { name, buffer, mimeType: '' });

async function ready(url = service.url, options = {}) {
  const page = await open(url, options);
  await expectResult(page, '400 × 200');
  return page;
}

async function saved(page) {
  const [download] = await Promise.all([page.waitForEvent('download'), page.click('#save')]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

describe('sources', () => {
  it('resizes an upload, and its curl command makes the same file, whatever that is called', async () => {
    const name = `it's "a", b; $(c) ü.png`;
    writeFileSync(join(folder, name), png);
    const page = await ready(service.url, { permissions: ['clipboard-read', 'clipboard-write'] });
    await page.setInputFiles('#file', join(folder, name));
    await expectResult(page, '800 × 400');
    await parameter(page, 'percent').fill('25');
    await parameter(page, 'codec').selectOption('webp');
    await expectResult(page, /50 × 25 .* WebP/);
    expect(await page.textContent('#status')).toMatch(/^Done in \d+ ms: .*resample \d+/);

    await page.click('#copy');
    await page.getByText('Copied').waitFor();
    await promisify(exec)(await page.evaluate(() => navigator.clipboard.readText()), { cwd: folder });
    const made = readFileSync(join(folder, name.replace('.png', '-50x25.webp')));
    expect(await sharp(made).metadata()).toMatchObject({ format: 'webp', width: 50 });
    expect((await saved(page)).bytes.equals(made)).toBe(true);
  });

  it.each(['drop', 'paste'])('takes a %s', async (type) => {
    const page = await ready();
    await page.evaluate(
      ([type, bytes]) => {
        const data = new DataTransfer();
        data.items.add(new File([new Uint8Array(bytes)], 'handed.png'));
        const settings = { bubbles: true, dataTransfer: data, clipboardData: data };
        document.body.dispatchEvent(new (type === 'drop' ? DragEvent : ClipboardEvent)(type, settings));
      },
      [type, [...png]],
    );
    await expectResult(page, '800 × 400');
    expect(await captions(page).first().textContent()).toMatch(/200 × 100 .* handed\.png/);
  });

  const origin = useOrigin((_request, response) => response.end(png));

  it('has the service fetch a URL', async () => {
    const page = await ready();
    await page.fill('#url', `${origin.url}/far.png?a=1&b=2`);
    await page.press('#url', 'Enter');
    await expectResult(page, '800 × 400');
    expect(await captions(page).first().textContent()).toContain('200 × 100 · far.png');
    expect(origin.requests[0].url).toBe('/far.png?a=1&b=2');
  });

  it('shows formats that the browser lacks', async () => {
    const page = await ready();
    await upload(page, 'a.tif', await sharp(png).tiff().toBuffer());
    await expectResult(page, '800 × 400');
    await parameter(page, 'codec').selectOption('psd');
    await expectResult(page, 'Photoshop');
    const widths = await page
      .locator('#pictures img')
      .evaluateAll((all) => all.map((image) => image.naturalWidth));
    expect(widths).toEqual([200, 800]);
  });

  it('reports the progress of a slow upload', async () => {
    const page = await ready();
    const session = await page.context().newCDPSession(page);
    const conditions = { offline: false, latency: 0, downloadThroughput: -1, uploadThroughput: 200_000 };
    await session.send('Network.emulateNetworkConditions', conditions);
    await upload(page, 'large.png', await toSharp(noise(600, 600)).png().toBuffer());
    await page.getByText(/Uploading… [1-8]\d%/).waitFor();
    expect(await page.locator('#progress').evaluate((bar) => bar.position)).toBeGreaterThan(0);
  });
});

describe('views', () => {
  it.each([1, 1.5, 2])('zooms to whole pixels of a screen of density %d', async (deviceScaleFactor) => {
    const page = await ready(service.url, { deviceScaleFactor });
    const source = noise(8, 8);
    await upload(page, 'dots.png', await toSharp(source).png().toBuffer());
    await expectResult(page, '800 × 800');
    await page.getByLabel('8×').check();
    const shot = await decoded(await page.locator('#pictures img').first().screenshot());
    // A screenshot is rounded outwards to whole CSS pixels.
    const count = (colour) =>
      Array.from({ length: shot.width * shot.height }, (_, i) =>
        pixelAt(shot, i, 0).slice(0, 3).join(),
      ).filter((pixel) => pixel === colour.join()).length;
    for (let i = 0; i < 8; i++) expect(count(pixelAt(source, i, i))).toBe(64);
  });

  it('puts the ends together, where only the edge rule mixes them', async () => {
    const page = await ready();
    const halves = { create: { width: 1600, height: 8, channels: 3, background: 'black' } };
    await upload(
      page,
      'halves.png',
      await sharp(halves).extend({ right: 1600, background: 'white' }).png().toBuffer(),
    );
    await page.getByLabel('Seam').check();
    await page.waitForFunction(() => document.querySelector('canvas')?.height === 2);
    const [plain, wrapped] = await page
      .locator('canvas')
      .evaluateAll((all) =>
        all.map((canvas) => [399, 400].map((x) => canvas.getContext('2d').getImageData(x, 0, 1, 1).data[0])),
      );
    expect(plain).toEqual([255, 0]);
    expect(wrapped[1]).toBeGreaterThan(5);
    expect(wrapped[0] + wrapped[1]).toBe(255);
    expect(await page.textContent('#note')).toContain(`up to ${wrapped[1]} levels`);
  });

  it('shows four formats with the bytes of each', async () => {
    const page = await ready();
    await upload(page, 'a.png', png);
    await expectResult(page, '800 × 400');
    await parameter(page, 'width').fill('20');
    await page.getByLabel('Formats').check();
    await expectResult(page, 'WebP');
    const texts = await captions(page).allTextContents();
    for (const [i, codec] of ['JPEG', 'WebP', 'AVIF', 'PNG'].entries()) {
      const { length } = await service.resize(png, `w=20&c=${codec}`);
      expect(texts[i]).toMatch(new RegExp(`^${codec}${length} bytes`));
    }
  });

  it('turns a sphere by dragging, and gives the view that is on screen', async () => {
    const page = await ready();
    await upload(
      page,
      'compass.png',
      await toSharp(compass(512, 256, 'uint8'))
        .png()
        .toBuffer(),
    );
    await expectResult(page, '800 × 400');
    await page.getByRole('radio', { name: 'Sphere' }).check();
    const canvas = page.locator('#figures canvas');
    const { x, y, width, height } = await canvas.boundingBox();
    await page.mouse.move(x + width / 2, y + height / 2);
    await page.mouse.down();
    await page.mouse.move(x + 10, y + height / 2 + 100, { steps: 3 });
    await page.mouse.up();
    await page
      .locator('#curl')
      .filter({ hasText: /view=[1-9][\d.]+,[1-9][\d.]+,90/ })
      .waitFor();
    const view = (await parameter(page, 'view').inputValue()).split(',').map(Number);
    const preview = await decoded(
      Buffer.from(await canvas.evaluate((one) => one.toDataURL().split(',')[1]), 'base64'),
    );
    for (const picture of [preview, await decoded((await saved(page)).bytes)]) {
      const directionAt = (column, row) => viewDirection(column, row, picture.width, picture.height, view);
      expect(worstAngle(picture, directionAt, { max: 255 })).toBeLessThan(4 * RADIANS);
    }
    await canvas.press('ArrowRight');
    await expect
      .poll(async () => Number.parseFloat(await parameter(page, 'view').inputValue()))
      .toBeCloseTo(view[0] + 10);
  });

  it('shows metadata and names as text', async () => {
    const markup = '<i id="made">x</i>';
    const page = await ready();
    await upload(
      page,
      `${markup}.jpg`,
      await sharp(png)
        .withExif({ IFD0: { Artist: markup } })
        .jpeg()
        .toBuffer(),
    );
    await expectResult(page, '800 × 400');
    await page.getByRole('radio', { name: 'Metadata' }).check();
    const row = page.getByRole('row', { name: 'exif.Artist' });
    expect(await row.getByRole('cell').textContent()).toBe(markup);
    expect(await page.locator('#made').count()).toBe(0);
  });
});

describe('the page', () => {
  it('restores its settings from its address, and keeps them for the next upload', async () => {
    const page = await ready();
    await upload(page, 'a.png', png);
    await expectResult(page, '800 × 400');
    await parameter(page, 'width').fill('50%');
    await parameter(page, 'codec').selectOption('webp');
    await parameter(page, 'enlarge').uncheck();
    await expectResult(page, /100 × 50 .* WebP/);
    await page.reload();
    await expectResult(page, /1024 × 512 .* WebP/);
    expect(await parameter(page, 'enlarge').isChecked()).toBe(false);
    await upload(page, 'a.png', png);
    await expectResult(page, /100 × 50 .* WebP/);

    const linked = await open(
      `${service.url}/#sample=zone-plate.png&w=70&k=mitchell&nonsense=1&show=toString`,
    );
    await expectResult(linked, '70 × 70');
    expect(await linked.textContent('#curl')).toContain('width=70&kernel=mitchell');
  });

  it("warns of stretching, and shows the service's warnings", async () => {
    const page = await ready();
    await parameter(page, 'height').fill('400');
    await page.locator('#warning').getByText('set fit').waitFor();
    await parameter(page, 'fit').selectOption('inside');
    await page.getByText('Turning').click();
    await parameter(page, 'rotate').fill('45');
    await page.locator('#warning').getByText('angle=').waitFor();
    expect(await page.textContent('#warning')).not.toContain('set fit');
  });

  it("has the size on a phone's first screen", async () => {
    const page = await ready(service.url, { viewport: { width: 360, height: 560 } });
    for (const name of ['width', 'height', 'fit']) {
      const { y, height } = await parameter(page, name).boundingBox();
      expect(y + height).toBeLessThan(560);
    }
  });

  it('says what is wrong, and recovers', async () => {
    const page = await ready();
    await parameter(page, 'quality').fill('101');
    await page.getByRole('alert').getByText('quality must be a whole number from 1 to 100').waitFor();
    expect(await page.isVisible('#save')).toBe(false);
    await page.getByRole('button', { name: 'Reset' }).click();
    await expectResult(page, '2048 × 1024');
    expect(await page.isVisible('#error')).toBe(false);

    await upload(page, 'words.jpg', Buffer.from('These are words, not pixels.'));
    await page.getByRole('alert').getByText('not an image').waitFor();
  });

  it('works by keyboard on a narrow screen', async () => {
    const page = await ready(service.url, { viewport: { width: 320, height: 640 } });
    async function tabTo(selector) {
      for (let i = 0; i < 30 && !(await page.locator(`${selector}:focus`).count()); i++)
        await page.keyboard.press('Tab');
    }
    await tabTo('#samples :last-child');
    await page.keyboard.press('Enter');
    await expectResult(page, '300 × 300');
    await tabTo('#parameter-width');
    await page.keyboard.type('64');
    await expectResult(page, '64 × 64');
    await tabTo('#zooms input');
    for (let i = 0; i < 3; i++) await page.keyboard.press('ArrowRight');
    await expectResult(page, 'zoom 4×');
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
  });

  const locked = useService({ TRUESIZE_API_KEYS: KEY });

  it('asks for the key of a locked service, and keeps it out of the command', async () => {
    const page = await open(locked.url);
    await page.fill('#key', 'wrong');
    await page.press('#key', 'Enter');
    await page.getByRole('alert').getByText('did not accept').waitFor();
    await page.fill('#key', KEY);
    await page.press('#key', 'Enter');
    await expectResult(page, '400 × 200');
    expect(await page.textContent('#curl')).toContain('Bearer $TRUESIZE_KEY');
  });

  const proxy = useOrigin((request, response) => {
    const [, path] = /^\/tools\/images(\/.*)/.exec(request.url) ?? [];
    if (!path) return response.writeHead(404).end();
    const { method, headers } = request;
    const relay = (reply) => reply.pipe(response.writeHead(reply.statusCode, reply.headers));
    request.pipe(
      httpRequest(service.url + path, { method, headers }, relay).on('error', () => response.destroy()),
    );
  });

  it('works behind a path prefix, and so does an upload from /docs', async () => {
    const page = await ready(`${proxy.url}/tools/images/`);
    expect(await page.textContent('#curl')).toContain(`${proxy.url}/tools/images/resize?`);

    await page.getByRole('link', { name: 'API reference' }).click();
    const operation = page.locator('[id$="-resizeUpload"]');
    await operation.locator('.opblock-summary-control').click();
    await operation.getByRole('button', { name: 'Try it out' }).click();
    await operation.locator('[data-param-name="width"] input').fill('50');
    await operation
      .locator('input[type="file"]')
      .first()
      .setInputFiles({ name: 'a.png', mimeType: 'image/png', buffer: png });
    await operation.getByRole('button', { name: 'Execute' }).click();
    const answer = operation.locator('.live-responses-table');
    expect(await answer.textContent()).toMatch(/x-image-height: 25/);
    await expect
      .poll(() => answer.locator('img').evaluate((image) => image.naturalWidth), { timeout: 30_000 })
      .toBe(50);
  });
});
