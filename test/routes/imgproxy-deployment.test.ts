import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { loadConfig } from '../../src/config.ts';
import { BLUE, colourOf, flat, putFile, RED, serviceForTest, useS3 } from '../support/cdn.ts';
import { noise, toSharp } from '../support/images.ts';
import { useOrigin } from '../support/origin.ts';
import { expectProblem, useService } from '../support/service.ts';
import { scratchFolder } from '../support/tools.ts';

const SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"><script>alert(1)</script></svg>';
const red = await flat('red');
const photo = await toSharp(noise(64, 32))
  .withExif({ IFD0: { Make: 'Maker', Copyright: 'Owner', ImageDescription: 'Caption' } })
  .withIccProfile('p3')
  .jpeg()
  .toBuffer();
const folder = scratchFolder();
for (const [name, bytes] of Object.entries({
  'red.png': red,
  'mark.png': await flat('blue', 4, 2),
  'photo.jpg': photo,
  'deep.png': await toSharp(noise(8, 8, 3, 'uint16'))
    .png()
    .toBuffer(),
  'framed.png': await sharp(red).extend({ left: 3, right: 8, top: 2, background: 'white' }).png().toBuffer(),
  'moving.gif': await sharp(await Promise.all(['red', 'blue', 'lime'].map((colour) => flat(colour))), {
    join: { animated: true },
  })
    .gif()
    .toBuffer(),
  'a.svg': SVG,
  'what?.png': red,
  'red.webp': await sharp(red).webp().toBuffer(),
  'red.avif': await sharp(red).avif({ effort: 0 }).toBuffer(),
  'clear.webp': await sharp(red).ensureAlpha(0.5).webp().toBuffer(),
  'page.html': '<html><script>alert(1)</script></html>',
}))
  putFile(folder, name, bytes);

const sizeOf = ({ headers, body }) =>
  body.detail ?? `${headers['x-image-width']}x${headers['x-image-height']}`;
const encoded = (source) => `/imgproxy/_/${Buffer.from(source).toString('base64url')}`;

describe("a service with imgproxy's variables", () => {
  const service = useService({
    IMGPROXY_PATH_PREFIX: '',
    IMGPROXY_LOCAL_FILESYSTEM_ROOT: folder,
    IMGPROXY_WATERMARK_PATH: join(folder, 'mark.png'),
    IMGPROXY_ALLOW_SECURITY_OPTIONS: 't',
    IMGPROXY_MAX_SRC_RESOLUTION: '0.003',
    IMGPROXY_MAX_ANIMATION_FRAMES: '2',
    IMGPROXY_QUALITY: '55',
    IMGPROXY_TTL: '77',
    IMGPROXY_ENABLE_WEBP_DETECTION: 'true',
  });
  const ask = (options, file = 'red.png') => service.get(`/insecure/${options}/plain/local:///${file}`);

  it('serves with no prefix, beside its own routes', async () => {
    expect((await ask('w:10', 'photo.jpg')).headers).toMatchObject({
      'cache-control': 'public, max-age=77',
      'x-image-quality': '55',
    });
    expect((await service.get('/imgproxy/_/plain/local:///red.png')).status).toBe(200);
    expect((await service.get('/health')).status).toBe(200);
    expectProblem(await service.get('/favicon.ico'), 404, 'not_found');
  });

  it('negotiates only the formats that are switched on, and only where none is named', async () => {
    const typeOf = async (options, accept) => (await ask(options, 'photo.jpg').set('accept', accept)).headers;
    expect(await typeOf('w:9', 'image/avif,image/webp')).toMatchObject({
      'content-type': 'image/webp',
      vary: 'Accept',
      'x-image-quality': '79',
    });
    expect(await typeOf('w:9', 'image/avif')).toMatchObject({ 'content-type': 'image/jpeg', vary: 'Accept' });
    expect(await typeOf('f:png', 'image/webp')).toMatchObject({ 'content-type': 'image/png' });
  });

  it.each([
    ['wm:1', [18, 10], [17, 10]],
    ['wm:1:nowe:2:1', [2, 1], [1, 1]],
    ['wm:1:soea:0.25:0', [29, 19], [30, 19]],
    ['wm:1:nowe:2:1/dpr:2/el:1', [4, 2], [3, 2]],
    ['wm:1:nowe:0:0:0.5', [19, 9], [20, 9]],
    ['wm:1:re:6:4', [8, 3], [7, 3]],
    ['pd:5/bg:f00/wm:1:nowe', [0, 0], [4, 0]],
  ])('lays the watermark of %s on %j and not on %j', async (options, inside, outside) => {
    const response = await ask(options);
    expect([await colourOf(response, ...inside), await colourOf(response, ...outside)]).toEqual([BLUE, RED]);
  });

  it.each([
    ['t:5', '40x20'],
    ['t:5::1', '45x20'],
    ['t:5:000000', '51x22'],
    ['t:5/w:10', '10x5'],
    ['mrd:17', '17x7'],
  ])('gives %s the size %s', async (options, size) => {
    expect(sizeOf(await ask(options, 'framed.png'))).toBe(size);
  });

  it.each([
    ['w:9', ['Owner']],
    ['kcr:0', []],
    ['kcr:0/scp:0', ['ICC_PROFILE']],
    ['sm:0', ['Maker', 'Owner', 'Caption']],
  ])('keeps, with %s, %j', async (options, kept) => {
    const { body } = await ask(options, 'photo.jpg');
    expect(['Maker', 'Owner', 'Caption', 'ICC_PROFILE'].filter((text) => body.includes(text))).toEqual(kept);
  });

  it('keeps 16 bits only when asked, and cuts animations', async () => {
    const facts = async (...request) => sharp((await ask(...request)).body).metadata();
    expect([(await facts('w:4', 'deep.png')).depth, (await facts('ph:1', 'deep.png')).depth]).toEqual([
      'uchar',
      'ushort',
    ]);
    const pages = await Promise.all(['w:4', 'maf:1', 'maf:9'].map((options) => facts(options, 'moving.gif')));
    expect(pages.map(({ pages }) => pages)).toEqual([2, 1, 3]);
  });

  it('holds sources to its limits, which a URL may change', async () => {
    expect(sizeOf(await ask('w:400/el:1'))).toBe('400x200');
    expectProblem(await ask('msr:0.0007'), 413, 'too_many_pixels');
    expectProblem(await ask('msfs:100'), 413, 'too_many_bytes');
    expectProblem(await ask('mafr:0.0007', 'moving.gif'), 413, 'too_many_pixels');
    expectProblem(await service.upload('/resize', await flat('red', 60, 60)), 413, 'too_many_pixels');
  });

  it('passes bytes through so that they cannot run', async () => {
    for (const options of ['raw:1/w:5', 'skp:png:jpg/w:5', 'skp:jpg/f:jpeg'])
      expect((await ask(options, 'photo.jpg')).body).toEqual(photo);
    for (const options of ['skp:png/w:8', 'skp:jpg/f:png/w:8'])
      expect(sizeOf(await ask(options, 'photo.jpg'))).toBe('8x4');
    for (const options of ['raw:1', 'skp:svg', 'f:svg']) {
      const { body, headers } = await ask(options, 'a.svg');
      expect(String(body)).toBe(SVG);
      expect(headers).toMatchObject({
        'content-type': 'image/svg+xml',
        'content-security-policy': expect.stringMatching(/^default-src 'none';.*; sandbox$/),
        'content-disposition': 'attachment; filename=a.svg',
        'x-content-type-options': 'nosniff',
      });
    }
    expectProblem(await ask('raw:1', 'page.html'), 415, 'unknown_format');
    expect(sizeOf(await ask('w:32', 'a.svg'))).toBe('32x32');
  });
});

describe("imgproxy's guards", () => {
  const web = useOrigin(({ url }, response) =>
    url === '/in/away' ? response.writeHead(302, { location: '/out/a' }).end() : response.end(red),
  );
  const s3 = useS3();

  it('a base URL keeps a query, and cannot be left', async () => {
    const service = await serviceForTest({ IMGPROXY_BASE_URL: `${web.url}/in/` });
    for (const source of ['a%20b.png?v=1&w=2', `${web.url}/in/a%20b.png?v=1&w=2`]) {
      expect((await service.get(encoded(source))).status).toBe(200);
      expect(web.requests.at(-1).url).toBe('/in/a%20b.png?v=1&w=2');
    }
    for (const source of ['../out/a', '%2e%2e/out/a', '..%2Fout/a'])
      expectProblem(await service.get(encoded(source)), 403, 'forbidden_source');
    expectProblem(await service.get(`/resize?url=${web.url}/out/a`), 403, 'forbidden_source', /BASE_URL/);
  });

  it("a preset's ratio crops", async () => {
    const service = await serviceForTest({ TRUESIZE_ORIGIN: folder, TRUESIZE_PRESETS: 'square:ar=1&w=10' });
    expect((await service.get('/imgproxy/_/pr:square/plain/red.png')).headers['x-image-height']).toBe('10');
  });

  it('allowed sources bind every route and redirect, and the secret comes on top', async () => {
    const service = await serviceForTest({
      IMGPROXY_ALLOWED_SOURCES: 'http://127.0.0.1:*/in/,local:///red',
      IMGPROXY_ALLOW_LOOPBACK_SOURCE_ADDRESSES: 'true',
      IMGPROXY_LOCAL_FILESYSTEM_ROOT: folder,
      IMGPROXY_SECRET: 's',
    });
    const get = (path) => service.get(path).set('authorization', 'Bearer s');
    for (const source of [`${web.url}/in/a`, 'local:///red.png']) {
      expect((await get(encoded(source))).headers['cache-control']).toBe('public, max-age=86400');
      expectProblem(await service.get(encoded(source)), 401, 'unauthorized');
    }
    expectProblem(await service.upload('/resize', red).set('authorization', 'Bearer x'), 401, 'unauthorized');
    for (const path of [
      ...[`${web.url}/out/a`, `${web.url}/in/../out/a`, `${web.url}/in/away`, 'local:///mark.png'].map(
        encoded,
      ),
      `/resize?url=${web.url}/out/a`,
    ])
      expectProblem(await get(path), 403, 'forbidden_source');
    expect(web.requests.filter(({ url }) => url === '/out/a')).toEqual([]);
  });

  it('several buckets can be allowed', async () => {
    await Promise.all(['images', 'results'].map((bucket) => s3.put(`${bucket}/a b.png`, red)));
    const { AWS_ENDPOINT_URL: IMGPROXY_S3_ENDPOINT, ...credentials } = s3.environment;
    const service = await serviceForTest({
      ...credentials,
      IMGPROXY_S3_ENDPOINT,
      IMGPROXY_USE_S3: 'true',
      IMGPROXY_S3_ALLOWED_BUCKETS: 'images,results',
    });
    const statusOf = async (bucket) => (await service.get(encoded(`s3://${bucket}/a b.png`))).status;
    expect(await Promise.all(['images', 'results', 'other'].map(statusOf))).toEqual([200, 200, 403]);
  });

  it('ours win where both are set', () => {
    const theirs = {
      IMGPROXY_BIND: ':8080',
      IMGPROXY_TTL: '5',
      IMGPROXY_ONLY_PRESETS: 'true',
      IMGPROXY_PRESETS: 'a=w:1',
    };
    expect(loadConfig(theirs)).toMatchObject({
      HOST: '0.0.0.0',
      PORT: 8080,
      TRUESIZE_PRESETS_ONLY: true,
      warnings: [],
    });
    expect(loadConfig({ ...theirs, PORT: '1', TRUESIZE_CACHE_CONTROL: 'no-store' })).toMatchObject({
      PORT: 1,
      TRUESIZE_CACHE_CONTROL: 'no-store',
    });
    expect(loadConfig({ HOST: '0.0.0.0', IMGPROXY_BIND: '127.0.0.1:1' }).HOST).toBe('127.0.0.1');
    expect(() => loadConfig({ IMGPROXY_ALLOWED_SOURCE: 'x' })).toThrow(/IMGPROXY_ALLOWED_SOURCES/);
  });
});

describe("imgproxy's formats, sources and variables", () => {
  const local = { IMGPROXY_LOCAL_FILESYSTEM_ROOT: folder };
  const AUTO = { IMGPROXY_AUTO_WEBP: 'true' };
  const PREFERRING = { IMGPROXY_PREFERRED_FORMATS: 'jpg,webp' };

  // The types are those that determineOutputFormat, in imgproxy's source, chooses.
  it.each([
    ['red.webp', {}, 'image/webp', 'image/jpeg'],
    ['red.avif', {}, '*/*', 'image/jpeg'],
    ['clear.webp', {}, '*/*', 'image/png'],
    ['red.webp@webp', {}, '*/*', 'image/webp'],
    ['red.webp', AUTO, '*/*', 'image/jpeg'],
    ['red.avif', AUTO, 'image/avif', 'image/jpeg'],
    ['red.avif', AUTO, 'image/avif,image/webp', 'image/webp'],
    ['red.webp', { TRUESIZE_DEFAULTS: 'c=same' }, '*/*', 'image/webp'],
    ['red.webp', PREFERRING, '*/*', 'image/webp'],
    ['red.png', PREFERRING, '*/*', 'image/jpeg'],
    ['moving.gif', PREFERRING, '*/*', 'image/webp'],
  ])('give %s, with %j, to a client that accepts %s as %s', async (name, variables, accept, type) => {
    const service = await serviceForTest({ ...local, ...variables });
    const { headers } = await service.get(`/imgproxy/_/plain/local:///${name}`).set('accept', accept);
    expect([headers['content-type'], headers.vary]).toEqual([
      type,
      variables === AUTO ? 'Accept' : undefined,
    ]);
  });

  it.each([
    ['local:///red.png?v=2', {}, 200],
    ['red.png?v=2', { IMGPROXY_BASE_URL: 'local:///' }, 200],
    ['red.png?v=2', { TRUESIZE_ORIGIN: folder }, 200],
    ['local:///red.png?/public/a.png', { IMGPROXY_ALLOWED_SOURCES: 'local:///*/public/' }, 403],
    ['local:///what?.png', {}, 404],
    ['local:///what?.png', { IMGPROXY_SOURCE_URL_QUERY_SEPARATOR: '' }, 200],
    ['local:///what?.png~~v=2', { IMGPROXY_SOURCE_URL_QUERY_SEPARATOR: '~~' }, 200],
  ])('answer %s, with %j, with %i', async (source, variables, status) => {
    const service = await serviceForTest({ ...local, ...variables });
    expect((await service.get(encoded(source))).status).toBe(status);
  });

  it.each([
    { IMGPROXY_PRESETS: 'thumb=w:5,# old=w:1,thumb@2x=w:10' },
    { IMGPROXY_PRESETS: 'thumb=w:5/fn:a,b; thumb@2x=pr:thumb/dpr:2', IMGPROXY_PRESETS_SEPARATOR: ';' },
    { IMGPROXY_PRESETS: 'thumb=w:5/fn:a,b\nthumb@2x=w:10', IMGPROXY_PRESETS_SEPARATOR: '\n' },
  ])('take the presets of %j', async (variables) => {
    const open = await serviceForTest({ ...local, ...variables });
    expect(sizeOf(await open.get('/imgproxy/_/pr:thumb@2x/plain/local:///red.png@png'))).toBe('10x5');
    const strict = await serviceForTest({ ...local, ...variables, IMGPROXY_ONLY_PRESETS: 'true' });
    expect(sizeOf(await strict.get('/imgproxy/_/thumb@2x/plain/local:///red.png@png'))).toBe('10x5');
  });

  const s3 = useS3();
  it('reach an S3 endpoint that has no scheme without TLS', async () => {
    await s3.put('images/red.png', red);
    const service = await serviceForTest({
      ...s3.environment,
      AWS_ENDPOINT_URL: '',
      IMGPROXY_USE_S3: 'true',
      IMGPROXY_S3_ENDPOINT: new URL(s3.url).host,
    });
    expect(await colourOf(await service.get(encoded('s3://images/red.png')))).toEqual(RED);
  });
});
