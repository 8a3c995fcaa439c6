import { createHmac } from 'node:crypto';
import sharp from 'sharp';
import { beforeEach, describe, expect, it } from 'vitest';
import { ROUTES } from '../../routes/index.ts';
import { loadConfig } from '../../src/config.ts';
import { signUrl } from '../../src/index.ts';
import { flat } from '../support/cdn.ts';
import { decoded, noise, toSharp } from '../support/images.ts';
import { useOrigin } from '../support/origin.ts';
import { expectProblem, useService } from '../support/service.ts';

// Every guard against every route. A new route fails the first test until it is in OPEN or in URLS.

/** The routes that do no image work, with a path of each. */
const OPEN = {
  health: '/health',
  ready: '/ready',
  metrics: '/metrics',
  openapi: '/openapi.yaml',
  docs: '/docs',
  playground: '/',
  assets: '/assets/swagger-ui.css',
};

const query = (fields) => String(new URLSearchParams(Object.entries(fields).filter(([, value]) => value)));
const byParameter =
  (path) =>
  ({ source, ...rest }) =>
    `${path}?${query({ [source.includes('://') ? 'url' : 'path']: source, ...rest })}`;
const inPath =
  (start, end = '') =>
  ({ source, ...rest }) =>
    `${start}/${encodeURIComponent(source)}${end}?${query(rest)}`;
const options = (fields, join) =>
  Object.entries(fields).flatMap(([name, value]) => (value ? name + join + value : []));
const imgproxyUrl =
  (prefix) =>
  ({ source, ...rest }) =>
    [`${prefix}/_`, ...options(rest, ':'), 'plain', encodeURIComponent(source)].join('/');
const nextUrl =
  (path) =>
  ({ source, ...rest }) =>
    `${path}?${query({ url: source.includes('://') ? source : `/${source}`, w: !rest.preset && 99, ...rest })}`;

/**
 * Each form of URL that a route has. It is made from a `source`, which is a path or an address, and perhaps a `preset`, a
 * time at which it `expires`, a `quality` and an `overlay`.
 */
const URLS = {
  resize: [byParameter('/resize')],
  variants: [
    ({ preset, ...rest }) => byParameter('/variants')({ variant: `a:${query({ preset })}`, ...rest }),
  ],
  image: [inPath('/image')],
  purge: [inPath('/image')],
  tiles: [inPath('/tiles', '/1/f0_0.jpg'), inPath('/tiles', '/pannellum.json')],
  imgproxy: [imgproxyUrl('/imgproxy'), imgproxyUrl('/old')],
  next: [nextUrl('/_next/image'), nextUrl('/_next/image/')],
  ipx: [
    ({ source, expires, ...rest }) =>
      `/_ipx/${options(rest, '_').join() || '_'}/${encodeURIComponent(source)}?${query({ expires })}`,
  ],
  metadata: [byParameter('/metadata')],
  analysis: [byParameter('/analysis')],
  canvas: [
    ({ source: _none, ...rest }) => `/canvas?${query({ ...(!rest.preset && { w: 40, h: 20 }), ...rest })}`,
  ],
};

const FILES = {
  'a.png': await toSharp(noise(40, 20)).png().toBuffer(),
  // A name of its own, since the worker that the services share may keep a cube of a.png.
  'large.png': await flat('red'),
  'mark.png': await flat('blue', 20, 10),
  'tagged.jpg': await toSharp(noise(40, 20))
    .withExif({ IFD0: { Make: 'Maker' } })
    .jpeg()
    .toBuffer(),
  'a.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="20"><text>Secret</text></svg>',
  'moving.gif': await sharp(await Promise.all(['red', 'blue', 'lime'].map((colour) => flat(colour))), {
    join: { animated: true },
  })
    .gif()
    .toBuffer(),
};

/** A server that no guard allows. */
const outside = useOrigin((_, response) => response.end(FILES['a.png']));
const origin = useOrigin(({ url }, response) =>
  url === '/images/moved.png'
    ? response.writeHead(302, { location: `${outside.url}/a.png` }).end()
    : response.end(FILES[url.replace('/images/', '')] ?? FILES['a.png']),
);
beforeEach(() => {
  origin.requests.length = outside.requests.length = 0;
});

const PREFIX = { IMGPROXY_PATH_PREFIX: '/old' };
const serviceWith = (variables = {}) =>
  useService(() => ({
    ...PREFIX,
    TRUESIZE_ORIGIN: `${origin.url}/images`,
    // What a guard has let in once is then in every cache, and must still be refused to others.
    TRUESIZE_SOURCE_TTL: '1h',
    ...(typeof variables === 'function' ? variables() : variables),
  }));

/** Each route in each form of URL and by each method. */
const WAYS = ROUTES.filter(({ name }) => !(name in OPEN)).flatMap((route) =>
  route.methods.flatMap((method) =>
    (URLS[route.name] ?? []).map((urlOf) => {
      const url = (fields = {}) => urlOf({ source: 'a.png', ...fields });
      const send = (service, target) => service[method.toLowerCase()](target);
      const title = `${method} ${url()}`;
      return { route, method, title, url, send, ask: (service, fields) => send(service, url(fields)) };
    }),
  ),
);

const eachWay = (isAmong = (_way) => true) => it.each(WAYS.filter(isAmong).map((way) => [way.title, way]));
const isForAll = ({ route }) => !route.needsKey;
const readsSource = (way) => isForAll(way) && !way.route.sourceless;
const givesPicture = (way) => readsSource(way) && way.route.gives === 'image' && !way.title.includes('.json');
const takesUpload = ({ method }) => method === 'POST';
const takesAddress = ({ route }) => 'url' in route.parameters || ['imgproxy', 'ipx'].includes(route.name);

/** The least that a route needs besides its source. */
const bare = ({ route }) => (route.givesSet ? `${route.path}?widths=9` : route.path);

const expectServed = ({ status, body }) => expect(status, body.detail).toBeOneOf([200, 204]);
const bearer = (key) => ['authorization', `Bearer ${key}`];

describe('the route table', () => {
  it.each(ROUTES.map((route) => [route.name, route]))(
    'has %s either open or under the guards',
    (name, route) => {
      expect([name in OPEN, name in URLS]).toEqual([!route.parameters, !!route.parameters]);
      const second = route.parameters && route.alsoAt?.(loadConfig(PREFIX))?.replace('*', '');
      if (second) expect(URLS[name].map((url) => url({ source: 'a' }).startsWith(second))).toContain(true);
    },
  );
});

const IMGPROXY_KEYS = { IMGPROXY_KEY: Buffer.from('s').toString('hex'), IMGPROXY_SALT: '00' };

describe.each([
  ['TRUESIZE_API_KEYS', { TRUESIZE_API_KEYS: 'k' }],
  ['TRUESIZE_SIGNING_KEYS', { TRUESIZE_SIGNING_KEYS: 'k' }],
  ['IMGPROXY_KEY', IMGPROXY_KEYS],
  ['IMGPROXY_SECRET', { IMGPROXY_SECRET: 'k' }],
])('%s', (name, variables) => {
  const service = serviceWith(variables);
  const isBearer = (route) => name === 'TRUESIZE_API_KEYS' || (name === 'IMGPROXY_SECRET' && !route.needsKey);

  eachWay()('locks %s', async (_, { route, method, url, ask }) => {
    const status = route.hasOwnSignature && name === 'IMGPROXY_KEY' ? 403 : 401;
    if (isBearer(route)) expectServed(await ask(service).set(...bearer('k')));
    else expect((await ask(service).set(...bearer('k'))).status).toBe(status);
    origin.requests.length = 0;
    const refused = await ask(service).set('if-none-match', '*');
    expectProblem(refused, status, status === 401 ? 'unauthorized' : 'invalid_signature');
    if (status === 401) expect(refused.headers['www-authenticate']).toBe('Bearer');
    expect((await ask(service, { source: 'new.png' }).set(...bearer('wrong'))).status).toBe(status);
    if (method === 'GET') expect((await service.head(url())).status).toBe(status);
    expect(origin.requests).toEqual([]);
  });

  it.each(Object.values(OPEN))('leaves %s open', async (path) => {
    expect((await service.get(path)).status).toBe(200);
  });
});

describe('a signature', () => {
  const service = serviceWith({ TRUESIZE_SIGNING_KEYS: 's', ...IMGPROXY_KEYS });

  function signed({ route, url }, fields, key = 's') {
    if (!route.hasOwnSignature) return signUrl(url(fields), key);
    const [prefix, path] = url(fields).split(/\/_(?=\/)/);
    return `${prefix}/${createHmac('sha256', key).update(`\0${path}`).digest('base64url')}${path}`;
  }

  eachWay(isForAll)('lets in %s, as it was signed and until it expires', async (_, way) => {
    const expires = Math.floor(Date.now() / 1000) + 1000;
    const url = signed(way, { expires });
    const response = await way.send(service, url);
    expectServed(response);
    expect(Number(/max-age=(\d+)/.exec(response.headers['cache-control'])?.[1] ?? 0)).toBeLessThanOrEqual(
      1000,
    );
    origin.requests.length = 0;
    for (const forged of [
      signed(way, { expires }, 'other'),
      url.replace(`${expires}`, `${expires + 1}`),
      url.replace(/a\.png|w=40/, (found) => `${found}0`),
    ])
      expectProblem(await way.send(service, forged), 403, 'invalid_signature');
    expectProblem(await way.send(service, signed(way, { expires: 1, source: 'new.png' })), 403, 'expired');
    expect(origin.requests).toEqual([]);
  });

  eachWay(takesUpload)("of %s covers the body's fields too", async (_, way) => {
    const url = signUrl(bare(way), 's');
    expectServed(await service.upload(url, FILES['a.png']));
    expectProblem(await service.post(url).send({ path: 'a.png' }), 403, 'invalid_signature');
  });

  eachWay((way) => !isForAll(way))('is not enough for %s', async (_, way) => {
    expectProblem(await way.send(service, signed(way)), 401, 'unauthorized');
  });
});

describe('presets only', () => {
  /** Each hides something of the source. */
  const HIDING = {
    small: 'w=10',
    part: 'crop=0,0,10,10',
    square: 'w=8&h=8&fit=cover&position=left',
    strip: 'ratio=1:2',
    fraction: 'pct=25',
    blurred: 'blur=3',
    blocks: 'pixelate=5',
    grey: 'grey',
    marked: 'overlay=mark.png&overlayAt=bottom-right&overlayOpacity=0.8',
  };
  const presets = Object.entries({ ...HIDING, mild: 'q=90', rough: 'q=5', card: 'w=40&h=20' });
  const environment = {
    TRUESIZE_PRESETS_ONLY: 'true',
    TRUESIZE_PRESETS: presets.map((preset) => preset.join(':')).join(';'),
  };
  const service = serviceWith(environment);
  const open = serviceWith();

  eachWay(isForAll)('holds %s to a preset and nothing more', async (_, { route, ask }) => {
    const preset = route.sourceless ? 'card' : 'rough';
    if (route.gives !== 'image' && !route.givesSet)
      return expectProblem(await ask(service), 403, 'presets_only');
    expectProblem(await ask(service), 400, 'invalid_parameter', /preset/);
    expectProblem(await ask(service, { preset, quality: 100 }), 400, 'invalid_parameter', /presets only/);
    expect(origin.requests).toEqual([]);
    expectServed(await ask(service, { preset }));
  });

  eachWay(takesUpload)('takes no upload at %s', async (_, { route }) => {
    expectProblem(await service.upload(`${route.path}?preset=mild`, FILES['a.png']), 403, 'presets_only');
  });

  /** The reply must show exactly what the same parameters show on an open service, or else be refused for them. */
  async function expectHonoured(response, parameters) {
    if (response.status !== 200) return expectProblem(response, 400, 'invalid_parameter', /cannot honour/);
    const wanted = await open.get(`/image/a.png?${parameters}&c=png`);
    expect(await decoded(response.body)).toEqual(await decoded(wanted.body));
  }

  describe.each(Object.entries(HIDING))('with %s (%s)', (name, parameters) => {
    const lossless = { ...environment, TRUESIZE_PRESETS: `${name}:${parameters}&c=png;mild:c=png` };
    const byPreset = serviceWith(lossless);
    const byDefault = serviceWith({ ...lossless, TRUESIZE_DEFAULTS: parameters });

    eachWay(givesPicture)('has %s honour it in full, as a preset and as a default', async (_, { ask }) => {
      await expectHonoured(await ask(byPreset, { preset: name }), parameters);
      await expectHonoured(await ask(byDefault, { preset: 'mild' }), parameters);
    });
  });

  eachWay(givesPicture)("has %s show neither a source's tags nor its own bytes", async (_, { ask }) => {
    for (const source of ['tagged.jpg', 'a.svg']) {
      const response = await ask(service, { source, preset: 'mild' });
      expectServed(response);
      expect(response.body.toString('latin1')).not.toMatch(/Maker|Secret/);
    }
  });

  it.each([
    '/imgproxy/_/blurred/plain/a.svg@svg',
    '/imgproxy/_/pr:blurred/f:svg/plain/a.svg',
    '/imgproxy/_/pr:blurred/raw:1/plain/a.svg',
    '/imgproxy/_/pr:blurred/skp:svg/plain/a.svg',
    '/tiles/a.png/1/f0_0.png?preset=rough',
  ])('refuses %s, whose format would undo the preset', async (url) => {
    expectProblem(await service.get(url), 400, 'invalid_parameter', /presets only/);
  });

  const mixed = serviceWith({
    ...environment,
    TRUESIZE_DEFAULTS: 'fit=cover',
    IMGPROXY_PRESETS: 'filled=rs:fill:8:8,vector=f:svg',
  });

  it("refuses a crop of ours beside imgproxy's framing, which would take its place", async () => {
    expectServed(await mixed.get('/imgproxy/_/filled/plain/a.png'));
    for (const names of ['part:filled', 'filled:strip'])
      expectProblem(
        await mixed.get(`/imgproxy/_/${names}/plain/a.png`),
        400,
        'invalid_parameter',
        /cannot honour/,
      );
  });

  it('passes on an SVG where a preset says so', async () => {
    expect(String((await mixed.get('/imgproxy/_/vector/plain/a.svg')).body)).toBe(FILES['a.svg']);
  });

  it("draws an SVG that ipx's f_svg would pass on", async () => {
    expect((await service.get('/_ipx/preset_blurred,f_svg/a.svg')).headers['content-type']).toBe('image/png');
  });
});

describe.each([
  ['the address guard', () => ({})],
  [
    'TRUESIZE_ALLOWED_HOSTS',
    () => ({ TRUESIZE_ALLOW_PRIVATE_URLS: 'true', TRUESIZE_ALLOWED_HOSTS: new URL(origin.url).host }),
  ],
  [
    'IMGPROXY_ALLOWED_SOURCES',
    () => ({ TRUESIZE_ALLOW_PRIVATE_URLS: 'true', IMGPROXY_ALLOWED_SOURCES: `${origin.url}/` }),
  ],
])('%s', (name, variables) => {
  const service = serviceWith(() => ({ ...variables(), IPX_ALIAS: JSON.stringify({ far: outside.url }) }));

  eachWay(readsSource)('keeps %s from another server', async (_, way) => {
    const direct = await way.ask(service, { source: `${outside.url}/a.png` });
    if (takesAddress(way)) expectProblem(direct, 403, 'forbidden_source');
    else expectProblem(direct, 400, 'invalid_parameter', /path in the origin/);
    const refused = [way.ask(service, { source: 'moved.png' })];
    if (takesAddress(way)) refused.push(way.ask(service, { source: `${origin.url}/images/moved.png` }));
    if ('overlay' in way.route.parameters)
      refused.push(way.ask(service, { overlay: `${outside.url}/a.png` }));
    if (takesUpload(way)) refused.push(service.post(bare(way)).send({ url: `${outside.url}/a.png` }));
    if (way.route.name === 'ipx') refused.push(way.ask(service, { source: 'far/a.png' }));
    for (const attempt of refused) expectProblem(await attempt, 403, 'forbidden_source');
    expect(outside.requests).toEqual([]);
    if (takesAddress(way) && name !== 'the address guard')
      expectServed(await way.ask(service, { source: `${origin.url}/images/a.png` }));
  });
});

describe("the origin's bounds", () => {
  const service = serviceWith({ TRUESIZE_API_KEYS: 'k' });

  eachWay(({ route }) => !route.sourceless)('hold for %s', async (_, { ask }) => {
    for (const source of ['a/../../b.png', 'a\\..\\..\\b.png'])
      expectProblem(await ask(service, { source }).set(...bearer('k')), 403, 'forbidden_source');
    expect(origin.requests).toEqual([]);
  });
});

/** /metadata and a viewer's configuration read only a header. */
const decodes = (way) => givesPicture(way) || way.route.name === 'analysis';
const animates = (way) => givesPicture(way) && way.route.name !== 'tiles';

describe.each([
  ['TRUESIZE_MAX_BYTES', '1000', 'too_many_bytes', 'a.png', readsSource],
  [
    'TRUESIZE_MAX_PIXELS',
    '799',
    'too_many_pixels',
    'large.png',
    (way) => decodes(way) || way.route.sourceless,
  ],
  [
    'TRUESIZE_MAX_OUTPUT_PIXELS',
    '9',
    'too_many_pixels',
    'a.png',
    (way) => givesPicture(way) || way.route.sourceless,
  ],
  ['TRUESIZE_MAX_FRAMES', '2', 'too_many_frames', 'moving.gif', animates],
])('%s', (name, value, code, source, applies) => {
  const service = serviceWith({ [name]: value, TRUESIZE_DEFAULTS: 'c=same' });

  eachWay(applies)('limits %s', async (_, way) => {
    expectProblem(await way.ask(service, { source }), 413, code);
    if (takesUpload(way)) expectProblem(await service.upload(way.route.path, FILES[source]), 413, code);
  });
});
