import { describe, expect, it } from 'vitest';
import { gifOf } from '../../codecs/builders/gif.ts';
import { expectProblem, useService } from '../../support/service.ts';
import { colourOf, expectNear, flat, RED } from '../../support/shown.ts';

const service = useService();

describe('an SVG', () => {
  const svg = (body, root = '') =>
    `<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8" ${root}>${body}</svg>`;
  const square = (attributes = '') => `<rect width="8" height="8" ${attributes}/>`;

  it.each(['webp', 'gif', 'avif', 'jpeg'])(
    'draws an embedded %s, whatever type it is given',
    async (format) => {
      const digits = (await flat([0, 102, 204]).toFormat(format, { quality: 100 }).toBuffer()).toString(
        'base64',
      );
      const image = `<image width="8" height="8" href="data:image/png;base64,${digits.replace(/.{20}/g, '$&&#10;')}"/>`;
      expectNear(await colourOf(service, svg(image)), [0, 102, 204, 255], 2);
    },
  );

  it('refuses embedded pictures that are vast', async () => {
    const image = `<image href="data:image/gif;base64,${gifOf(60_000, 60_000, [{ box: [0, 0, 1, 1], index: 1 }]).toString('base64')}"/>`;
    expectProblem(await service.upload('/resize', svg(image)), 413, 'too_costly', /pictures/);
  });

  it.each([
    ['on the root', `<style>:root{--a:red}rect{fill:var(--a)}</style>${square()}`],
    ['in an attribute', `<g style="--a:red">${square('fill="var(--a)"')}</g>`],
    [
      'through another',
      `<style>svg{--b:255;--a:rgb(var(--b),0,0)}</style>${square('style="fill:var(--a)"')}`,
    ],
    ['over its fallback', `<g style="--a:red">${square('style="fill:var(--a,blue)!important"')}</g>`],
    [
      'by its fallback, in a circle',
      `<g style="--a:var(--b);--b:var(--a)">${square('style="fill:var(--a, rgb(255,0,0))"')}</g>`,
    ],
    [
      'by the more specific rule',
      `<style>#i{--a:red}.c{--a:blue;fill:var(--a)}</style>${square('id="i" class="c"')}`,
    ],
    [
      'under a rule that wins',
      `<style>rect{--a:blue;fill:var(--a)}.c{fill:red}</style>${square('class="c"')}`,
    ],
    [
      'for a light screen',
      `<style><![CDATA[svg>rect{--a:red;fill:var(--a)}@media(prefers-color-scheme:dark){*{--a:blue!important}}]]></style>${square()}`,
    ],
    ['as missing', `<g fill="red">${square('style="fill:var(--none)"')}</g>`],
    [
      'on a use',
      `<defs><g id="s">${square('fill="var(--a,blue)"')}</g></defs><use href="#s" style="--a:red"/>`,
    ],
  ])('takes a variable %s', async (_, body) => expect(await colourOf(service, svg(body))).toEqual(RED));

  it('does not expand variables without end', async () => {
    const doubling = Array.from({ length: 60 }, (_, i) => `--v${i + 1}:var(--v${i}) var(--v${i})`).join(';');
    expect(
      await colourOf(service, svg(square('style="fill:var(--v60,red)"'), `style="--v0:a;${doubling}"`)),
    ).toEqual(RED);
  });
});
