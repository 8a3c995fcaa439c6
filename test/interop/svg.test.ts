import { readFileSync } from 'node:fs';
import { describe, it } from 'vitest';
import { useBrowser } from '../support/browser.ts';
import { inkBox } from '../support/images.ts';
import { useService } from '../support/service.ts';
import { expectNear } from '../support/shown.ts';
import { run } from '../support/tools.ts';

const service = useService();
const open = useBrowser();

const html = (style, body) =>
  `<foreignObject x="20" y="20" width="200" height="160"><div xmlns="http://www.w3.org/1999/xhtml" style="${style}">${body}</div></foreignObject>`;

function embedded(family) {
  const file = readFileSync(String(run('fc-match', ['-f', '%{file}', family])));
  return `<style>@font-face{font-family:Brand;src:url(data:font/ttf;base64,${file.toString('base64')})}</style>`;
}

describe('text in an SVG', () => {
  it.each([
    [
      'on a curve',
      '<path id="p" d="M20 150Q150 0 280 150" fill="none"/><text font-size="30" font-family="DejaVu Sans"><textPath href="#p">Round stamp lettering</textPath></text>',
    ],
    [
      'at listed positions',
      '<text y="110" x="20 90 160 230" font-size="50" font-family="DejaVu Sans">ABCD</text>',
    ],
    [
      'in an embedded font',
      `${embedded('DejaVu Serif:bold')}<text x="10" y="110" font-size="36" font-family="Brand">Harbour 日本</text>`,
    ],
    [
      'in two directions',
      '<text x="20" y="90" dy="0 9" font-size="30" font-family="DejaVu Sans">ab שלום 12 مرحبا</text>',
    ],
    ['with an emoji', '<text x="20" y="90" font-size="40" font-family="Arial">a 🐼 b</text>'],
    [
      'in spans with spaces',
      '<text x="20" y="90" font-size="40" font-family="Arial"><tspan>a</tspan><tspan> b</tspan></text>',
    ],
    [
      'turned around its own middle',
      '<text x="90" y="99" font-size="40" style="rotate:90deg;transform-box:fill-box;transform-origin:center">Turn</text>',
    ],
    [
      'in wrapped HTML',
      html('font:18px/1.5 Arial;text-align:center', 'A <b>bold</b> label that takes more than one line'),
    ],
    ['in an HTML list', html('font:16px Helvetica', '<h2>Head</h2><ol><li>one</li><li>two</li></ol>')],
    [
      'in an HTML cell',
      html(
        'display:table;width:100%;height:100%',
        '<div style="display:table-cell;text-align:center;vertical-align:middle">Cell</div>',
      ),
    ],
  ])('lies where Chromium draws it, %s', async (_, body) => {
    const file = `<svg xmlns="http://www.w3.org/2000/svg" width="300" height="200">${body}</svg>`;
    const page = await open('about:blank', { viewport: { width: 300, height: 200 } });
    await page.setContent(`<body style="margin:0">${file}`);
    await page.evaluate('document.fonts.ready');
    expectNear(await inkBox(await service.resize(file, 'c=png')), await inkBox(await page.screenshot()), 3);
  });
});
