import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { svg } from '../../src/codecs/svg/index.ts';
import { countingServer } from '../support/counting-server.ts';
import { pixelAt } from '../support/images.ts';
import { expectCutsRefused, expectMutationsHandled, failureOf, readPage } from '../support/readers.ts';
import { scratchFolder } from '../support/tools.ts';

const NAMESPACE = 'http://www.w3.org/2000/svg';
const [RED, CLEAR] = [
  [255, 0, 0, 255],
  [0, 0, 0, 0],
];
const LEFT_HALF = '<rect width="20" height="20" fill="red"/>';
const drawing = (attributes = 'width="40" height="20"', body = LEFT_HALF) =>
  `<svg xmlns="${NAMESPACE}" ${attributes}>${body}</svg>`;
const declared = (encoding) => `<?xml version="1.0" encoding="${encoding}"?>\n`;

describe('SVG, however it was saved', () => {
  it.each([
    ['plainly', drawing()],
    ['with a byte-order mark', `\ufeff${declared('UTF-8')}${drawing()}`],
    ['as UTF-16', Buffer.from(`\ufeff${declared('UTF-16')}${drawing()}`, 'utf16le')],
    ['as big-endian UTF-16 with no mark', Buffer.from(drawing(), 'utf16le').swap16()],
    ['as UTF-8 that claims to be UTF-16', declared('utf-16') + drawing()],
    ['as Windows-1252', Buffer.from(`${declared('windows-1252')}<!-- é -->${drawing()}`, 'latin1')],
    ['after blank lines, and before a NUL', `\n\n${declared('UTF-8')}${drawing()}\0`],
    ['after a long comment', `<!-- <html> ${'licence '.repeat(5000)}-->${drawing()}`],
    ['with a public doctype', `<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd">${drawing()}`],
    [
      'with entities, as Illustrator does',
      `<!DOCTYPE svg [ <!-- it's > --> <!ENTITY ns "${NAMESPACE}"> <!ENTITY w '40'> ]>
       <svg xmlns="&ns;" width="&w;" height='20'>${LEFT_HALF}</svg>`,
    ],
    [
      'with a prefix',
      `<n:svg xmlns:n="${NAMESPACE}" width="40" height="20">${LEFT_HALF.replace('<', '<n:')}</n:svg>`,
    ],
    ['with no namespace', `<svg width="40" height="20">${LEFT_HALF}</svg>`],
    ['compressed', gzipSync(drawing())],
  ])('is read when saved %s', async (_, file) => {
    const { header, raster } = await readPage(svg, file);
    expect(header).toMatchObject({ width: 40, height: 20 });
    expect([pixelAt(raster, 19, 19), pixelAt(raster, 20, 0)]).toEqual([RED, CLEAR]);
  });

  it.each([
    `<html><body>${drawing()}</body></html>`,
    `<!DOCTYPE html>${drawing()}`,
    `<?xml version="1.0"?><svgish>${drawing()}</svgish>`,
    `Some text about ${drawing()}`,
    gzipSync('<html>'),
    Buffer.of(0x1f, 0x8b, 1, 2, 3),
    '',
  ])('is not seen in other text (%#)', (file) => {
    expect(svg.reader.recognises(Buffer.from(file))).toBe(false);
  });
});

describe('the size of an SVG', () => {
  it.each([
    ['width="1in" height="25.4mm"', 96, 96],
    ['width="72pt" height="2em"', 96, 32],
    ['width="1e2" height="10.5px"', 100, 11],
    ['viewBox="-5,-5,30,60"', 30, 60],
    ['width="100%" height="100%" viewBox="0 0 30 60"', 30, 60],
    ['height="10" viewBox="0 0 30 60"', 5, 10],
    ['style="max-width: 9px; width: 60px" width="1" viewBox="0 0 30 60"', 60, 120],
    ['', 30, 25],
  ])('is in CSS pixels for %s', async (attributes, width, height) => {
    const body = '<rect x="10" y="5" width="20" height="20"/>';
    expect((await readPage(svg, drawing(attributes, body))).header).toMatchObject({ width, height });
  });

  it('is whatever is asked for, with sharp edges', async () => {
    const { raster } = await readPage(svg, drawing(), 0, { size: { width: 1000, height: 7 } });
    expect([pixelAt(raster, 499, 6), pixelAt(raster, 500, 0)]).toEqual([RED, CLEAR]);
  });

  it('stretches the margins of a view box along with it', async () => {
    const file = drawing(
      'width="40" height="20" viewBox="0 0 20 20"',
      '<rect width="100%" height="100%" fill="red"/>',
    );
    const { raster } = await readPage(svg, file, 0, { size: { width: 8, height: 100 } });
    expect([1, 2, 5, 6].map((x) => pixelAt(raster, x, 99))).toEqual([CLEAR, RED, RED, CLEAR]);
  });

  it('counts 96 pixels to an inch inside the drawing too', async () => {
    const { raster } = await readPage(
      svg,
      drawing('width="100" height="1"', '<rect width="1in" height="1" fill="red"/>'),
    );
    expect([pixelAt(raster, 95, 0), pixelAt(raster, 96, 0)]).toEqual([RED, CLEAR]);
  });
});

describe('an SVG that asks too much', () => {
  const folder = scratchFolder();
  const server = countingServer();
  const create = { width: 40, height: 20, channels: 3, background: 'red' };

  it('shows an embedded image, but reaches neither a file nor a server', async () => {
    const png = await sharp({ create }).png().toBuffer();
    const image = (href) => `<image width="40" height="20" href="${href}"/>`;
    const embedded = await readPage(
      svg,
      drawing(undefined, image(`data:image/png;base64,${png.toString('base64')}`)),
    );
    expect(pixelAt(embedded.raster, 5, 5)).toEqual(RED);

    writeFileSync(join(folder, 'red.png'), png);
    writeFileSync(join(folder, 'red.svg'), drawing('id="all" width="40" height="20"'));
    writeFileSync(join(folder, 'red.css'), 'rect { fill: red }');
    for (const base of [folder, `file://${folder}`, server.url]) {
      const body = `${image(`${base}/red.png`)}<use href="${base}/red.svg#all"/>
        <include xmlns="http://www.w3.org/2001/XInclude" href="${base}/red.svg"><fallback/></include>
        <style>@import url("${base}/red.css");</style><g fill="none"><rect width="40" height="20"/></g>`;
      const sheet = `<?xml-stylesheet type="text/css" href="${base}/red.css"?>`;
      expect(pixelAt((await readPage(svg, sheet + drawing(undefined, body))).raster, 5, 5)).toEqual(CLEAR);

      const entity = `<!DOCTYPE svg SYSTEM "${base}/a.dtd" [<!ENTITY e SYSTEM "${base}/red.svg">]>`;
      const outcome = await readPage(svg, entity + drawing(undefined, '&e;')).then(
        ({ raster }) => pixelAt(raster, 5, 5),
        (error) => error.code,
      );
      expect([CLEAR, 'damaged_image']).toContainEqual(outcome);
    }
    expect(await server.connections()).toBe(0);
  });

  it.each(['&', '&#38;'])('is refused when entities written with %s multiply', async (ampersand) => {
    const levels = Array.from(
      { length: 10 },
      (_, i) => `<!ENTITY a${i + 1} "${`${ampersand}a${i};`.repeat(10)}">`,
    );
    const file = `<!DOCTYPE svg [<!ENTITY a0 "ha">${levels.join('')}]>${drawing(undefined, '<text>&a10;</text>')}`;
    expect((await failureOf(svg, file)).code).toBe('too_costly');
  });

  it('is refused when it inflates past the limit', async () => {
    const file = gzipSync(drawing(undefined, ' '.repeat(65 << 20)), { level: 1 });
    expect(await failureOf(svg, file)).toMatchObject({
      code: 'too_costly',
      message: expect.stringContaining('64 MiB'),
    });
  });

  it('is refused when nested too deeply, or wider than the renderer draws', async () => {
    expect((await failureOf(svg, drawing(undefined, '<g>'.repeat(999) + '</g>'.repeat(999)))).code).toBe(
      'too_costly',
    );
    expect((await failureOf(svg, drawing(), { size: { width: 40_000, height: 1 } })).code).toBe(
      'too_many_pixels',
    );
  });

  it('is refused when damaged', async () => {
    await expectCutsRefused(svg, Buffer.from(drawing()));
    await expectCutsRefused(svg, gzipSync(drawing()));
    await expectMutationsHandled(svg, Buffer.from(`<!DOCTYPE svg [<!ENTITY a "b">]>${drawing()}`), 100);
  });
});
