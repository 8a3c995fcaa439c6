import { createHmac } from 'node:crypto';
import { request } from 'node:http';
import { describe, expect, it } from 'vitest';
import { signUrl } from '../../src/index.ts';
import { BLUE, colourOf, flat, putFile } from '../support/cdn.ts';
import { expectProblem, useService } from '../support/service.ts';
import { scratchFolder } from '../support/tools.ts';

const [red, blue] = await Promise.all([flat('red'), flat('blue')]);
const folder = scratchFolder();
for (const name of ['a.png', 'b.png', 'é +.png']) putFile(folder, name, red);
putFile(folder, 'mark.png', blue);

const now = () => Math.floor(Date.now() / 1000);
const sizeOf = ({ headers }) =>
  `${headers['x-image-width']}x${headers['x-image-height']} ${headers['content-type']}`;

describe('a service with keys', () => {
  const service = useService({
    TRUESIZE_ORIGIN: folder,
    TRUESIZE_SIGNING_KEYS: 'new, old',
    TRUESIZE_API_KEYS: 'first,second',
    TRUESIZE_CACHE_CONTROL: 'public, max-age=600, s-maxage=9000, stale-if-error=9000',
  });

  it("does not take sig for imgproxy's URLs, whose meaning depends on their encoding", async () => {
    expectProblem(await service.get(signUrl('/imgproxy/_/plain/a.png', 'new')), 401, 'unauthorized');
  });

  it.each([
    ['/resize', 401],
    [signUrl('/resize', 'new', { expires: 1 }), 403],
    [signUrl('/resize?path=a.png', 'new'), 403],
  ])('refuses %s before its upload has come', async (path, status) => {
    const upload = request(service.url + path, { method: 'POST', headers: { 'content-length': 1000 } });
    upload.flushHeaders();
    expect((await new Promise((resolve) => upload.on('response', resolve))).statusCode).toBe(status);
    upload.on('error', () => {}).destroy();
  });

  it('takes any bearer key, and keeps the reply out of shared caches', async () => {
    const response = await service.get('/image/a.png').set('authorization', 'bearer second');
    expect(response.headers['cache-control']).toBe('private, max-age=600, stale-if-error=9000');
    const described = await service.get('/metadata?path=a.png').auth('first', { type: 'bearer' });
    expect([described.status, described.headers['cache-control']]).toEqual([200, 'private, no-cache']);
    expectProblem(
      await service.get('/image/a.png').set('if-none-match', response.headers.etag),
      401,
      'unauthorized',
    );
  });

  it('takes a signature by any key, and shares the reply', async () => {
    for (const key of ['new', 'old']) {
      const { status, headers } = await service.get(signUrl('/image/a.png?w=10', key));
      expect([status, headers['cache-control']]).toEqual([
        200,
        expect.stringMatching(/^public, max-age=600/),
      ]);
    }
    expectProblem(await service.get(signUrl('/image/a.png?w=10', 'first')), 403, 'invalid_signature');
  });

  it("signs the manual's message, however the URL is ordered and encoded", async () => {
    const message = '/image/é +.png\ncrop=0%2C0%2C8%2C8&filename=a%20%28b%29&m=&w=4';
    const sig = createHmac('sha256', 'new').update(message).digest('base64url');
    expect(signUrl('https://cdn.example/image/é +.png?w=4&m&crop=0,0,8,8&filename=a (b)', 'new')).toMatch(
      new RegExp(`^https://cdn.example/image/.*&sig=${sig}$`),
    );
    for (const path of [
      `/image/%C3%A9%20+.png?w=4&m&crop=0,0,8,8&filename=a+(b)&sig=${sig}`,
      `/image/%c3%a9%20%2b%2epng?sig=${sig}&filename=%61%20%28b%29&crop=0%2c0%2c8%2c8&m=&%77=4`,
    ])
      expect((await service.get(path)).status).toBe(200);
  });

  it('refuses every change to a signed URL', async () => {
    const expires = now() + 100;
    const url = signUrl('/image/a.png?w=10&h=5', 'new', { expires });
    for (const changed of [
      url.replace('a.png', 'b.png'),
      url.replace('w=10', 'w=11'),
      url.replace('&h=5', ''),
      url.replace('w=10&h=5', 'h=5%26w=10'),
      url.replace(`${expires}`, `${expires + 1}`),
      url.replace(`&expires=${expires}`, ''),
      url.slice(0, -1),
      `${url}&q=100`,
      `${url}&v=2`,
      `${url}&sig=other`,
    ])
      expectProblem(await service.get(changed), 403, 'invalid_signature');
  });

  it('lets no cache keep a reply past its expiry', async () => {
    const { headers } = await service.get(
      signUrl('/image/a.png', 'new', { expires: new Date(Date.now() + 1e6) }),
    );
    const [, left] = /^public, max-age=600, s-maxage=(\d+), must-revalidate$/.exec(headers['cache-control']);
    expect(Number(left)).toBeGreaterThan(600);
    expect(Number(left)).toBeLessThanOrEqual(1000);
    expectProblem(await service.get(signUrl('/image/a.png', 'new', { expires: now() - 1 })), 403, 'expired');
  });

  it('lets a signed POST bring its image, and nothing else', async () => {
    const url = signUrl('/resize?w=10', 'new');
    const form = () => service.post(url).attach('file', red, 'a.png');
    expect(sizeOf(await service.upload(url, red))).toBe('10x5 image/jpeg');
    expect(sizeOf(await form())).toBe('10x5 image/jpeg');
    expectProblem(await form().field('h', '9000'), 403, 'invalid_signature', /"h"/);
    expectProblem(await form().attach('overlay', blue, 'b.png'), 403, 'invalid_signature', /"overlay"/);
    expectProblem(await service.post(url).send({ path: 'b.png' }), 403, 'invalid_signature', /"path"/);
  });
});

describe('presets', () => {
  const environment = {
    TRUESIZE_ORIGIN: folder,
    TRUESIZE_PRESETS: 'thumb:w=8&h=8&fit=cover; half:pct=50\nMarked:overlay=mark.png&c=png&download',
    TRUESIZE_DEFAULTS: 'c=webp&w=30',
  };
  const service = useService(environment);
  const strict = useService({ ...environment, TRUESIZE_PRESETS_ONLY: 'true' });

  it.each([
    ['', '30x15 image/webp'],
    ['preset=thumb', '8x8 image/webp'],
    ['preset=THUMB&w=4&c=png', '4x8 image/png'],
    ['preset=thumb,half', '20x10 image/webp'],
    ['preset=half,thumb', '8x8 image/webp'],
    ['preset=half&h=2', '4x2 image/webp'],
  ])('lie between the defaults and the request: %s', async (query, size) => {
    expect(sizeOf(await service.get(`/image/a.png?${query}`))).toBe(size);
    expect(sizeOf(await service.upload(`/resize?${query}`, red))).toBe(size);
  });

  it('can hold an overlay and a disposition', async () => {
    const response = await service.get('/image/a.png?preset=marked');
    expect(await colourOf(response)).toEqual(BLUE);
    expect(response.headers['content-disposition']).toMatch(/^attachment/);
  });

  it('are listed when one is unknown', async () => {
    expectProblem(
      await service.get('/image/a.png?preset=constructor'),
      400,
      'invalid_parameter',
      /thumb, half, marked/,
    );
  });

  it('can be the only way to ask', async () => {
    expect(sizeOf(await strict.get('/image/a.png?preset=thumb&v=1&filename=x'))).toBe('8x8 image/webp');
    expect(sizeOf(await strict.get('/imgproxy/_/pr:thumb/cb:1/plain/local:///a.png'))).toBe('8x8 image/webp');
    expect(sizeOf(await strict.get('/imgproxy/_/half:thumb/plain/a.png'))).toBe('8x8 image/webp');
    for (const attempt of [
      strict.get('/image/a.png'),
      strict.get('/image/a.png?preset=thumb&q=100'),
      strict.get('/canvas?w=10&h=10'),
      strict.get('/imgproxy/_/plain/local:///a.png'),
      strict.get('/imgproxy/_/pr:thumb/w:9/plain/local:///a.png'),
      strict.post('/resize?preset=thumb&path=a.png').field('w', '9'),
      strict.post('/resize?preset=thumb&path=a.png').attach('overlay', blue, 'b.png'),
    ])
      expectProblem(await attempt, 400, 'invalid_parameter', /presets only/);
  });
});
