import { describe, expect, it } from 'vitest';
import { flashPix, propertySet, real } from '../../codecs/builders/fpx.ts';
import { documentOf, namedGlyphsPage, stream } from '../../codecs/builders/pdf.ts';
import { op, picture } from '../../codecs/builders/pict.ts';
import { file as psd, raw, resource } from '../../codecs/builders/psd.ts';
import { be16, be32, bytes, zeros } from '../../support/bytes.ts';
import { putFile } from '../../support/cdn.ts';
import { useService } from '../../support/service.ts';
import { scratchFolder } from '../../support/tools.ts';

const folder = scratchFolder();
const service = useService(() => ({ TRUESIZE_ORIGIN: folder }));

const svg = (body, root = '') =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8" ${root}>${body}</svg>`;
const ANIMATED = svg('<rect><animate attributeName="x"/></rect>');

async function warningFor(file, query = '') {
  const { status, headers } = await service.upload(`/resize?c=png&${query}`, file);
  expect(status).toBe(200);
  return headers['x-warning'];
}

describe('X-Warning', () => {
  it.each([
    [/animation/, ANIMATED],
    [/scripts/, svg('<script>1</script>')],
    [/other files/, svg('<image href="photo.jpg" width="8" height="8"/>')],
    [/other files/, svg('<style>@import url(theme.css);</style>')],
    [/embedded picture/, svg('<image href="data:image/png;base64,AAAA" width="8" height="8"/>')],
    [
      /the font "far"/,
      svg('<style>@font-face{font-family:Far;src:url(far.woff)}</style><text font-family="Far">a</text>'),
    ],
    [/clip-path/, svg('<rect style="clip-path:circle(40%)"/>')],
    [/background image/, svg('', 'style="background:radial-gradient(red,blue)"')],
    [
      /HTML element "canvas"/,
      svg('<foreignObject><canvas xmlns="http://www.w3.org/1999/xhtml"/></foreignObject>'),
    ],
    [/U\+10FFF0/, svg('<text>&#x10FFF0;</text>')],
    [/U\+0378/, namedGlyphsPage('Arial', ['A', 'uni0378'])],
    [
      /XFA/,
      documentOf([{}], {
        extra: [stream('<xdp/>')],
        catalogue: '/NeedsRendering true /AcroForm << /Fields [] /XFA 3 0 R >>',
      }),
    ],
    [/font "Nodings"/, namedGlyphsPage('Nodings', ['l', 'n'], 4)],
    [/duotone/, psd({ mode: 8 }, raw('0102'))],
    [
      /spot colours/,
      psd({ planes: 2, resources: resource(1077, bytes(be32(1), zeros(12), 2)) }, raw('01020304')),
    ],
    [/outline/, picture([0, 0, 40, 40], op(4, 8), op(0x28, be16(20, 10), 1, 'a'))],
  ])('names %s', async (words, file) => expect(await warningFor(file)).toMatch(words));

  it("names a FlashPix file's edits, unless they change nothing", async () => {
    const withContrast = (contrast) =>
      flashPix({
        tiles: [[1, 0]],
        top: { '\x05Transform 000001': propertySet([[0x10000005, real(contrast)]]) },
      });
    expect([await warningFor(withContrast(2)), await warningFor(withContrast(1))]).toEqual([
      expect.stringMatching(/tone/),
      undefined,
    ]);
  });

  it('is absent where all is drawn', async () => {
    const link =
      '<a href="https://example.com"><rect width="8" height="8" style="fill:oklch(0 0 0);clip-path:none"/></a>';
    expect([
      await warningFor(svg(link)),
      await warningFor(namedGlyphsPage('Arial', ['A', 'eacute'])),
    ]).toEqual([undefined, undefined]);
  });

  it("follows a parameter's warning, and comes from the cache too", async () => {
    putFile(folder, 'a.svg', ANIMATED);
    const ask = async () =>
      (await service.get('/image/a.svg?c=png&crop=0.25,0.25,0.5,0.5')).headers['x-warning'];
    const first = await ask();
    expect(first).toMatch(/crop.*\. The SVG is drawn without animation\.$/);
    expect(await ask()).toBe(first);
  });
});
