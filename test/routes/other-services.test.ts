import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createIPX, createIPXFetchHandler, ipxFSStorage, ipxHttpStorage } from 'ipx';
import sharp from 'sharp';
import { transformUrl } from 'unpic';
import { describe, expect, it } from 'vitest';
import { loadConfig } from '../../src/config.ts';
import { flat, putFile, serviceForTest } from '../support/cdn.ts';
import { decoded, painted, pixelAt, psnr, toSharp } from '../support/images.ts';
import { useOrigin } from '../support/origin.ts';
import { expectProblem, useService } from '../support/service.ts';
import { scratchFolder } from '../support/tools.ts';

const picture = toSharp(painted(200, 120, 3, 'uint8', (x, y, c) => [x + 40, 2 * y, 90][c] / 255));
const map = await picture.clone().png().toBuffer();
const folder = scratchFolder();
putFile(folder, 'map.png', map);
putFile(folder, 'a b/é 100%.jpg', await picture.clone().jpeg().toBuffer());
putFile(
  folder,
  'framed.png',
  await sharp(map).extend({ top: 7, left: 12, right: 3, bottom: 9, background: 'white' }).png().toBuffer(),
);
putFile(
  folder,
  'moving.gif',
  await sharp([await flat('red'), await flat('blue')], { join: { animated: true } })
    .gif()
    .toBuffer(),
);

putFile(folder, 'map.webp', await picture.clone().webp().toBuffer());
putFile(folder, 'map.avif', await picture.clone().avif({ effort: 0 }).toBuffer());
putFile(folder, 'clear.webp', await picture.clone().ensureAlpha(0.5).webp().toBuffer());
putFile(folder, 'moving.webp', await sharp(join(folder, 'moving.gif'), { animated: true }).webp().toBuffer());

/** What Safari 13 sends for an image. It shows neither WebP nor AVIF. */
const OLD_SAFARI = 'image/png,image/svg+xml,image/*;q=0.8,video/*;q=0.8,*/*;q=0.5';

const web = useOrigin((_, response) => response.end(map));
const service = useService({ TRUESIZE_ORIGIN: folder, TRUESIZE_ALLOW_PRIVATE_URLS: 'true' });
const sizeOf = ({ headers, body }) =>
  body.detail ?? `${headers['x-image-width']}x${headers['x-image-height']}`;

describe('/_ipx', () => {
  const ipx = createIPXFetchHandler(createIPX({ storage: ipxFSStorage({ dir: folder }) }));
  const fromIpx = async (path) =>
    Buffer.from(await (await ipx(new Request(`http://ipx/${path}`))).arrayBuffer());

  it.each([
    ...[
      '_',
      'w_50',
      'h_50',
      'w_900',
      'w_900,enlarge',
      'w_50,h_50',
      'width:50&height:50',
      's_50',
      's_50x20&h_5',
      's_600x200',
    ],
    ...['cover', 'contain', 'fill', 'inside', 'outside'].flatMap((fit) =>
      ['60x60', '300x90', '500x500', '500x500,enlarge'].map((size) => `fit_${fit},s_${size}`),
    ),
    ...['pos_left', 'pos_right-top', 'position_southwest', 'pos_2'].map((position) => `s_40x60,${position}`),
    ...[
      's_60x60,fit_contain,b_f80,pos_top',
      'b_rgb(1%2C200%2C3),extend_1_2_3_4',
      'w_50,extend_5_0_9',
      'extract_10_20_50_30',
      'crop_10_20_50_30,w_25',
    ],
    ...[
      'crop_0_0_50_30,s_100x100',
      'rotate_90',
      'rotate_-90,w_30',

      'rotate_90,s_30x20,pos_top',
      'rotate_180,s_30x40,pos_left',
    ],
    ...[
      'flip',
      'flop,rotate_90',
      'flip,rotate_270,w_60',
      'flop,s_40x60,pos_left',
      'negate',
      'linear_0.5_20',
      'blur_2',
      'kernel_cubic,s_50x30',
      'w_50,made_up',
    ],
    ...[
      'w_undefined',
      'h_undefined,w_50',
      'h_50,w_undefined',
      's_undefined,q_undefined,b_undefined,rotate_undefined',
      's_40x60,fit_undefined,pos_undefined,kernel_undefined',
      'w_900,enlarge_undefined',
      'extend_undefined_2_3_4',
      'linear_undefined_20',
    ],
  ])('%s gives the picture that ipx does', async (modifiers) => {
    const path = `${modifiers}/map.png`;
    const [ours, theirs] = [
      await decoded((await service.get(`/_ipx/${path}`)).body),
      await decoded(await fromIpx(path)),
    ];
    expect([ours.width, ours.height, ours.channels]).toEqual([theirs.width, theirs.height, theirs.channels]);
    expect(psnr(ours.data, theirs.data)).toBeGreaterThan(35);
  });

  it.each([
    'trim/framed.png',
    'trim_30,w_100/framed.png',
    'trim,s_215x136/framed.png',

    'f_jpg,q_50/map.png',
    '_/moving.gif',
    'f_webp/moving.gif',
    'f_null,w_9/map.png',
    'f_undefined/moving.gif',
    'f_unheard/map.webp',
    '_/map.webp',
    'f_auto/map.webp',
    'f_webp,a/moving.gif',
    'grayscale,w_9/a%20b/%C3%A9%20100%25.jpg',
  ])('%s has the size, the format and the frames of ipx', async (path) => {
    const facts = async (bytes) => {
      const { width, height, format, pages = 1 } = await sharp(bytes).metadata();
      return { width, height, format, pages };
    };
    expect(await facts((await service.get(`/_ipx/${path}`)).body)).toEqual(await facts(await fromIpx(path)));
  });

  it('resolves aliases as ipx does', async () => {
    const alias = { cms: `${web.url}/uploads/`, '/short': '/a b', old: '/short' };
    const aliased = await serviceForTest({
      TRUESIZE_ORIGIN: folder,
      TRUESIZE_ALLOW_PRIVATE_URLS: 'true',
      IPX_ALIAS: JSON.stringify(alias),
    });
    const httpStorage = ipxHttpStorage({ allowAllDomains: true });
    const theirs = createIPXFetchHandler(
      createIPX({ storage: ipxFSStorage({ dir: folder }), httpStorage, alias }),
    );
    for (const source of [
      'cms/a/b.png',
      'cms.example/b.png',
      'short/%C3%A9%20100%25.jpg',
      'old/%C3%A9%20100%25.jpg',
      'map.png',
    ]) {
      const outcomeOf = async (ask) => {
        web.requests.length = 0;
        return [(await ask(`/w_9/${source}`)).status, web.requests.at(-1)?.url];
      };
      expect(await outcomeOf((path) => aliased.get(`/_ipx${path}`)), source).toEqual(
        await outcomeOf((path) => theirs(new Request(`http://ipx${path}`))),
      );
    }
    for (const wrong of ['cms', '["a"]', '{"a":1}', 'null'])
      expect(() => loadConfig({ IPX_ALIAS: wrong })).toThrow(/IPX_ALIAS must be/);
  });

  it("takes unpic's URLs, for the origin and for the web", async () => {
    for (const url of ['/map.png', `${web.url}/a.png`]) {
      const ask = (size) =>
        service.get(transformUrl({ url, provider: 'ipx', ...size })).set('accept', 'image/webp');
      expect([sizeOf(await ask({ width: 50 })), sizeOf(await ask({ width: 50, height: 50 }))]).toEqual([
        '50x30',
        '50x50',
      ]);
      expect((await ask({ width: 50 })).headers).toMatchObject({
        'content-type': 'image/webp',
        vary: 'Accept',
      });
    }
  });

  it('passes on an SVG so that it cannot run, unless a format is named', async () => {
    const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="30" height="20"/>';
    putFile(folder, 'logo.svg', svg);
    const { body, headers } = await service.get('/_ipx/w_100/logo.svg');
    expect([String(body), headers['content-security-policy']]).toEqual([
      svg,
      expect.stringContaining('sandbox'),
    ]);
    expect(sizeOf(await service.get('/_ipx/w_15,f_png/logo.svg'))).toBe('15x10');
  });

  it('names what it cannot do, and warns of what it ignores', async () => {
    expectProblem(await service.get('/_ipx/median_3/map.png'), 400, 'unknown_parameter', /median/);
    expectProblem(await service.get('/_ipx/w_x/map.png'), 400, 'invalid_parameter', /width/);
    expectProblem(await service.get('/_ipx/map.png'), 400, 'bad_request');
    expectProblem(await service.get('/_ipx/_/..%2Fmap.png'), 403, 'forbidden_source');
    expect((await service.get('/_ipx/f_unheard/map.png')).headers['x-warning']).toMatch(
      /"unheard" is unknown/,
    );
    for (const _ of ['miss', 'hit'])
      expect((await service.get('/_ipx/wi%0D%0A%E2%82%AC_5/map.png')).headers['x-warning']).toBe(
        'The modifier "wi\\r\\n?" is unknown, and is ignored.',
      );
  });
});

describe('/_next/image', () => {
  const ask = (url, width) => service.get(transformUrl({ url, provider: 'nextjs', width }));

  it("takes unpic's URLs, never enlarges, and negotiates", async () => {
    for (const url of ['/map.png', '/a%20b/%C3%A9%20100%25.jpg?v=2', `${web.url}/a.png?token=1`])
      expect([sizeOf(await ask(url, 50)), sizeOf(await ask(url, 3840))]).toEqual(['50x30', '200x120']);
    expect(web.requests.at(-1).url).toBe('/a.png?token=1');
    const { headers } = await ask('/a b/é 100%25.jpg', 64).set('accept', 'image/webp');
    expect(headers).toMatchObject({ 'content-type': 'image/webp', vary: 'Accept' });
  });

  it.each([
    'w=5',
    'url=/map.png',
    'url=map.png&w=5',
    'url=//example.com/a.png&w=5',
    'url=/map.png&w=5&q=101',
    'url=/_next/image%3Furl=/map.png&w=5',
    'url=/shop/_next/image/&w=5',
    'url=/_next/%2569mage&w=5',
    'url=/_next%252F.%252Fimage&w=5',
  ])('refuses %s', async (query) => {
    expectProblem(await service.get(`/_next/image?${query}`), 400, 'invalid_parameter');
  });

  it('refuses its own route at a whole address too, but not a name like it', async () => {
    const ask = (url, w) => service.get(`/_next/image?${new URLSearchParams({ url, w })}`);
    expectProblem(
      await ask(`${web.url}/_next/image?url=/a.png`, 5),
      400,
      'invalid_parameter',
      /_next\/image/,
    );
    expect(sizeOf(await ask(`${web.url}/_next/images/a.png?from=/_next/image`, 5))).toBe('5x3');
  });

  it.each([
    ['map.webp', OLD_SAFARI, 'image/jpeg'],
    ['map.avif', '*/*', 'image/jpeg'],
    ['map.avif', 'image/webp,*/*', 'image/webp'],
    ['map.avif', 'image/avif,*/*', 'image/avif'],
    ['clear.webp', OLD_SAFARI, 'image/png'],
    ['moving.webp', OLD_SAFARI, 'image/gif'],
    ['map.png', OLD_SAFARI, 'image/png'],
  ])('gives %s to a client that accepts %s as %s', async (name, accept, type) => {
    expect((await ask(`/${name}`, 16).set('accept', accept)).headers['content-type']).toBe(type);
  });

  describe('for an imported image', () => {
    const site = scratchFolder();
    for (const path of [
      'app/public/cat.png',
      'app/.next/static/media/cat.1f2e.png',
      'app/.next/static/immutable/media/cat.3d4c.png',
      'app/.next/static/secret.png',
      'app/uploads/cat.png',
      'copied/public/_next/static/media/cat.1f2e.png',
      'copied/.next/static/media/other.png',
    ])
      putFile(site, path, map);
    /** What Next.js's own optimiser says of it. */
    const IMMUTABLE = 'public, max-age=315360000, immutable';
    const answerOf = async (origin, url) => {
      const own = await serviceForTest({ TRUESIZE_ORIGIN: origin });
      const { status, headers } = await own.get(`/_next/image?w=5&url=${encodeURIComponent(url)}`);
      return status === 200 ? headers['cache-control'] : status;
    };

    it.each([
      ['app/public', '/_next/static/media/cat.1f2e.png', IMMUTABLE],
      ['app/public', '/shop/_next/static/media/cat.1f2e.png?dpl=1', IMMUTABLE],
      ['app/public', '/_next/static/immutable/media/cat.3d4c.png', IMMUTABLE],
      ['app/public', '/cat.png?from=/_next/static/media/a', 'public, max-age=86400'],
      ['app/public', '/_next/static/media/none.png', 404],
      ['app/public', '/_next/static/secret.png', 404],
      ['app/public', '/_next/static/media/../secret.png', 403],
      ['app/uploads', '/_next/static/media/cat.1f2e.png', 404],
      ['copied/public', '/_next/static/media/cat.1f2e.png', IMMUTABLE],
    ])('with the origin %s answers %s with %s', async (origin, url, answer) => {
      expect(await answerOf(join(site, origin), url)).toBe(answer);
    });

    it('is immutable from a web origin too', async () => {
      expect(await answerOf(web.url, '/_next/static/media/cat.1f2e.png')).toBe(IMMUTABLE);
      expect(web.requests.at(-1).url).toBe('/_next/static/media/cat.1f2e.png');
    });
  });

  it.each([
    ['/map.png', '/map.png'],
    ['/map.png?v=2&x=1', '/map.png?v=2&x=1'],
    ['/a%20b.png#top', '/a%20b.png'],
  ])("keeps the width with the manual's loader, for %s", async (src, asked) => {
    const [, code] = /```js\n(\/\/ truesize-loader\.js.*?)```/s.exec(
      readFileSync('docs/other-services.md', 'utf8'),
    );
    const { default: loader } = await import(`data:text/javascript,${encodeURIComponent(code)}`);
    const { pathname, search } = new URL(loader({ src, width: 40 }));
    expect(sizeOf(await behindWeb.get(pathname + search))).toBe('40x24');
    expect(web.requests.at(-1).url).toBe(asked);
  });
  const behindWeb = useService(() => ({ TRUESIZE_ORIGIN: web.url }));
});

describe('both', () => {
  it('name presets in their own ways', async () => {
    const strict = await serviceForTest({
      TRUESIZE_ORIGIN: folder,
      TRUESIZE_PRESETS: 'w640:w=20;red_box:w=4&h=4&padding=1&bg=red',
      TRUESIZE_PRESETS_ONLY: 'true',
    });
    const { get } = strict;
    expect(sizeOf(await get('/_next/image?url=/map.png&w=640&q=75&dpl=1'))).toBe('20x12');
    expect(pixelAt(await decoded((await get('/_ipx/preset_red_box/map.png')).body), 0, 5)).toEqual([
      255, 0, 0,
    ]);
    for (const path of [
      '/_next/image?url=/map.png&w=641',
      '/_next/image?url=/map.png&preset=w640&w=9',
      '/_ipx/_/map.png',
      '/_ipx/preset_w640,w_9/map.png',
    ])
      expectProblem(await get(path), 400, 'invalid_parameter', /preset/);
  });
});
