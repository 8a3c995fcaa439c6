import { describe, expect, it } from 'vitest';
import { BLOCK_FONTS } from '../../codecs/builders/font.ts';
import { inkBox, pixelAt } from '../../support/images.ts';
import { useService } from '../../support/service.ts';
import { colourOf, expectNear, RED, shown } from '../../support/shown.ts';

const service = useService();

const svg = (body, root = '') =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="200" height="100" ${root}>${body}</svg>`;
const whole = (attributes = '') => `<rect width="200" height="100" ${attributes}/>`;
const fontFace = (file = BLOCK_FONTS.ttf, more = '') =>
  `<style>@font-face{font-family:"Block";${more};src:url(far.eot),url(data:font/any;base64,${file.toString('base64')})}</style>`;
const inBlocks = (body) => svg(fontFace() + body, 'font-family="Block" font-size="10"');

async function expectInk(file, box) {
  const { body, headers } = await service.upload('/resize?c=png', file);
  expect(headers['x-warning']).toBeUndefined();
  expectNear(await inkBox(body), box);
}

describe("an SVG's colours", () => {
  // The first five are CSS Color 4's own figures for red and for lime.
  it.each([
    ['oklch(0.62796 0.25768 29.234)', RED],
    ['oklab(86.644% -0.23389 0.1795)', [0, 255, 0]],
    ['lab(54.29 80.8 69.89)', RED],
    ['lch(87.82 113.33 134.38deg)', [0, 255, 0]],
    ['color(xyz-d65 0.41239 0.21264 0.01933)', RED],
    ['oklch(0.62 0.19 255)', [29, 132, 245]],
    ['hwb(240 20% 20%)', [51, 51, 204]],
    ['color-mix(in srgb, currentColor 20%, black)', [0, 0, 51]],
    ['rgb(from red b r g / 20%)', [0, 255, 0, 51]],
    ['light-dark(rgb(255, 0, 0), var(--dark, #121212))', RED],
  ])('include %s', async (colour, expected) => {
    for (const paint of [`fill="${colour}"`, `style="fill:${colour}"`])
      expectNear(await colourOf(service, svg(whole(`color="blue" ${paint}`))), expected);
  });

  it.each([
    ['style="background-color:#123"', ''],
    ['style="background: #123 no-repeat" viewBox="50 50 10 90"', ''],
    ['', '<style>:root{--paper:#123;background:var(--paper)}</style>'],
  ])("fill the whole picture from the root's background (%#)", async (root, body) => {
    expect(await colourOf(service, svg(body, root))).toEqual([17, 34, 51, 255]);
  });

  it('run along a gradient in that background', async () => {
    const picture = await shown(
      service,
      svg('', 'style="background:linear-gradient(to right,black,red,white)"'),
    );
    expectNear(
      [...pixelAt(picture, 50, 9), ...pixelAt(picture, 150, 90)],
      [129, 0, 0, 255, 255, 129, 129],
      2,
    );
  });

  it('are worked out in an embedded drawing too', async () => {
    const url = `data:image/svg+xml,${encodeURIComponent(svg('', 'style="background:hwb(0 0% 0%)"'))}`;
    expect(await colourOf(service, svg(`<image width="200" height="100" href="${url}"/>`))).toEqual(RED);
  });
});

describe("an SVG's style sheet", () => {
  it.each([
    ['@media (prefers-color-scheme: light)', true],
    ['@media (prefers-color-scheme: dark)', false],
    ['@media not all and (prefers-color-scheme: dark)', true],
    ['@media print', false],
    ['@media print, only screen and (min-width: 10em)', true],
    ['@media (max-width: 199px)', false],
    ['@media (width > 100px) and (orientation: landscape)', true],
    ['@supports (color: light-dark(#000, #fff))', true],
    ['@supports not (fill: red)', false],
    ['@layer base', false],
    ['svg', true],
  ])('decides on %s', async (opening, applies) => {
    const sheet = `<style>rect{fill:blue}${opening}{rect{fill:red}}</style>`;
    expect(await colourOf(service, svg(sheet + whole()))).toEqual(applies ? RED : [0, 0, 255, 255]);
  });

  it('falls back on the value before one that means nothing', async () => {
    expect(
      await colourOf(service, svg(`<style>@media all{rect{fill:red;fill:undefined}}</style>${whole()}`)),
    ).toEqual(RED);
  });
});

describe("an SVG's transform", () => {
  const bar = 'x="20" y="40" width="40" height="20"';
  it.each([
    [`<rect ${bar} style="transform:rotate(180deg);transform-origin:center"/>`, [140, 40, 180, 60]],
    [`<rect ${bar} transform="scale(2)" transform-origin="20 40"/>`, [20, 40, 100, 80]],
    [
      `<rect ${bar} style="rotate:.25turn;transform-box:fill-box;transform-origin:50% 50%"/>`,
      [30, 30, 50, 70],
    ],
    [`<rect ${bar} style="transform:translateX(100%);transform-box:fill-box"/>`, [60, 40, 100, 60]],
    [
      `<g style="scale:.5;transform-box:fill-box;transform-origin:bottom right"><circle r="20" transform="translate(50 50)"/></g>`,
      [50, 50, 70, 70],
    ],
    [
      `<rect ${bar} stroke="#000" stroke-width="20" style="scale:.5;transform-box:stroke-box"/>`,
      [10, 30, 40, 50],
    ],
  ])('has its origin and its box (%#)', (body, box) => expectInk(svg(body), box));
});

describe("an SVG's text", () => {
  it.each(Object.keys(BLOCK_FONTS))('is drawn in an embedded %s font', (format) =>
    expectInk(
      svg(`${fontFace(BLOCK_FONTS[format])}<text x="10" y="50" style="font:20px block,serif">AB C</text>`),
      [10, 30, 90, 50],
    ),
  );

  it('does not see the font of an earlier drawing', async () => {
    const text = '<text y="50" font-family="Block" font-size="40">III</text>';
    await expectInk(svg(fontFace() + text), [0, 10, 120, 50]);
    expect((await inkBox(await service.resize(svg(text), 'c=png')))[2]).toBeLessThan(110);
  });

  it.each([
    ['<text x="20 90 160" y="50 80">ABCD</text>', [20, 40, 180, 80]],
    ['<text x="20" y="50" dx="0,5" dy="0,-20">ABC</text>', [20, 20, 55, 50]],
    ['<text x="50" y="50" rotate="180">AB</text>', [40, 50, 60, 60]],
    ['<text x="100" y="50" text-anchor="middle" textLength="100">ABC</text>', [50, 40, 150, 50]],
    ['<text x="100" y="50" text-anchor="end"> A<tspan> B</tspan> </text>', [70, 40, 100, 50]],
    ['<text y="50" dominant-baseline="central" style="text-transform:uppercase">a</text>', [0, 45, 10, 55]],
    ['<defs><text id="t">A</text></defs><use href="#t" y="50" font-size="30"/>', [0, 20, 30, 50]],
    [
      '<path id="p" d="M50 10V90"/><text><textPath href="#p" startOffset="25%">AB</textPath></text>',
      [50, 30, 60, 50],
    ],
    [
      '<path id="p" d="M90 50h-32"/><text dy="-5"><textPath href="#p">ABCDEF</textPath></text>',
      [60, 55, 90, 65],
    ],
    [
      '<path id="p" d="M60 80a40 40 0 0 1 80 0" fill="none"/><text text-anchor="middle"><textPath href="#p" startOffset="50%">A</textPath></text>',
      [95, 30, 105, 40],
    ],
  ])('is placed: %s', (body, box) => expectInk(inBlocks(body), box));
});

describe('HTML in an SVG', () => {
  const XHTML = 'xmlns="http://www.w3.org/1999/xhtml"';

  it('is centred and wrapped as Mermaid asks', () =>
    expectInk(
      inBlocks(
        `<style>p{margin:0}</style><foreignObject x="50" y="10" width="80" height="60">
        <div ${XHTML} style="display:table;width:80px;white-space:break-spaces;line-height:2;text-align:center">
          <span><p>AB CD EFG<br/>H</p></span></div></foreignObject>`.replace(/>\s+</g, '><'),
      ),
      [65, 15, 115, 65],
    ));

  it("takes the place of draw.io's shortened text and of its notice", () => {
    const required = 'requiredFeatures="http://www.w3.org/TR/SVG11/feature#Extensibility"';
    return expectInk(
      inBlocks(`<switch><foreignObject width="100%" height="100%" style="overflow:visible" ${required}>
        <div ${XHTML} style="display:flex;align-items:unsafe center;justify-content:unsafe center;width:1px;height:1px;padding-top:50px;margin-left:100px">
          <div style="font-size:0;text-align:center"><div style="display:inline-block;font-size:20px;line-height:1.2;white-space:nowrap">AB C</div></div>
        </div></foreignObject><text y="10">A</text></switch><switch><g ${required}/><text y="99">NOT SVG</text></switch>`),
      [60, 40, 140, 60],
    );
  });

  it('has its colours, and keeps markup in its text as text', async () => {
    const label =
      '<b style="color:red;font-weight:400">A</b><span style="background:blue">&lt;rect width="200" height="100"/&gt;</span>';
    const picture = await shown(
      service,
      inBlocks(`<foreignObject width="200" height="100"><div ${XHTML}>${label}</div></foreignObject>`),
    );
    expect([pixelAt(picture, 5, 5), pixelAt(picture, 15, 5), pixelAt(picture, 5, 90)]).toEqual([
      RED,
      [0, 0, 255, 255],
      [0, 0, 0, 0],
    ]);
  });

  it("does not hide the drawing behind Illustrator's private data", () =>
    expectInk(
      svg(
        '<switch><foreignObject requiredExtensions="http://ns.adobe.com/AdobeIllustrator/10.0/"/><rect width="9" height="9"/></switch>',
      ),
      [0, 0, 9, 9],
    ));
});
