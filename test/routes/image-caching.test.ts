import { statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { BLUE, colourOf, flat, jobsRun, metric, putFile, RED, serviceForTest } from '../support/cdn.ts';
import { noise, toSharp } from '../support/images.ts';
import { useOrigin } from '../support/origin.ts';
import { expectProblem, useService } from '../support/service.ts';
import { scratchFolder } from '../support/tools.ts';

const [red, blue] = await Promise.all([flat('red'), flat('blue')]);
const folder = scratchFolder();
putFile(folder, 'a.png', red);
putFile(folder, 'été.jpg', await sharp(red).jpeg().toBuffer());

let answer;
const origin = useOrigin((request, response) => answer(request, response));
const environment = { TRUESIZE_ORIGIN: folder, TRUESIZE_ALLOW_PRIVATE_URLS: 'true' };
const service = useService({ ...environment, TRUESIZE_CORS_ORIGINS: 'https://app.example' });
const byUrl = (name, query = '') => `/resize?c=png&url=${origin.url}/${name}&${query}`;

const stable = ({ headers: { date: _date, 'x-request-id': _id, 'server-timing': timing, ...headers } }) => ({
  ...headers,
  stages: timing.replace(/;dur=[\d.]+/g, ''),
});

afterEach(() => vi.useRealTimers());

describe('HTTP caching', () => {
  it('gives a hit and a HEAD the headers of a miss', async () => {
    const path = '/image/a.png?w=11&c=auto&download';
    const jobs = await jobsRun(service);
    const [miss, hit, head] = [await service.get(path), await service.get(path), await service.head(path)];
    expect(await jobsRun(service)).toBe(jobs + 1);
    expect(miss.headers).toMatchObject({ 'cache-control': 'public, max-age=86400', vary: 'Origin, Accept' });
    expect(hit.body).toEqual(miss.body);
    expect(stable(hit)).toEqual(stable(miss));
    expect(stable(head)).toEqual(stable(miss));
  });

  it('has one ETag for all spellings of a request, and another for another picture', async () => {
    const etag = async (query) => (await service.get(`/image/a.png?${query}`)).headers.etag;
    expect(await etag('k=S&width=12.0&v=2&r=360&filename=x')).toBe(await etag('w=12'));
    expect(await etag('w=13')).not.toBe(await etag('w=12'));
  });

  it('answers 304 without a job, on a replica with its own copy of the folder and no cache', async () => {
    const { etag } = (await service.get('/image/a.png?w=14&c=auto')).headers;
    putFile(folder, 'copy/a.png', red);
    const replica = await serviceForTest({
      TRUESIZE_ORIGIN: join(folder, 'copy'),
      TRUESIZE_CACHE: 'off',
      TRUESIZE_CACHE_CONTROL: 'public, max-age=5',
    });
    for (const listed of [etag, `W/${etag}`, `"other", ${etag}`, '*']) {
      for (const method of ['get', 'head']) {
        const { status, headers } = await replica[method]('/image/a.png?w=14&c=auto').set(
          'if-none-match',
          listed,
        );
        expect(status).toBe(304);
        expect(headers).toMatchObject({ etag, vary: 'Accept', 'cache-control': 'public, max-age=5' });
        expect(headers['content-length']).toBeUndefined();
      }
    }
    expect(await jobsRun(replica)).toBe(0);
    expect((await replica.get('/image/a.png?w=14&c=auto').set('if-none-match', '"other"')).status).toBe(200);
    expectProblem(await replica.get('/image/none.png').set('if-none-match', '*'), 404, 'not_found');
  });

  it('notices an old file that is replaced with its size and time kept', async () => {
    const put = (bytes) => {
      putFile(folder, 'old.png', bytes);
      utimesSync(join(folder, 'old.png'), 1000, 1000);
    };
    put(red);
    const { ctimeMs } = statSync(join(folder, 'old.png'));
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 60_000 });
    expect(await colourOf(await service.get('/image/old.png'))).toEqual(RED);
    do put(blue);
    while (statSync(join(folder, 'old.png')).ctimeMs === ctimeMs);
    expect(await colourOf(await service.get('/image/old.png'))).toEqual(BLUE);
  });

  it('asks a URL once for each request, and downloads it only once', async () => {
    const statuses = [];
    answer = ({ headers }, response) => {
      statuses.push(headers['if-none-match'] === 'W/"1"' ? 304 : 200);
      response.writeHead(statuses.at(-1), { etag: 'W/"1"' }).end(red);
    };
    const { etag } = (await service.get(byUrl('tagged', 'w=5'))).headers;
    expect((await service.get(byUrl('tagged', 'w=5'))).status).toBe(200);
    expect((await service.get(byUrl('tagged', 'w=5')).set('if-none-match', etag)).status).toBe(304);
    expect((await service.get(byUrl('tagged', 'w=6'))).status).toBe(200);
    expect(statuses).toEqual([200, 304, 304, 304]);
    answer = (_, response) => response.writeHead(404).end();
    expectProblem(await service.get(byUrl('tagged', 'w=5')), 404, 'not_found');
  });

  it.each([{}, { date: 'Wed, 01 Jan 2020 00:00:00 GMT', 'last-modified': 'Wed, 01 Jan 2020 00:00:00 GMT' }])(
    'notices a change under %o',
    async (headers) => {
      let file = red;
      answer = (request, response) =>
        response.writeHead(request.headers['if-modified-since'] ? 304 : 200, headers).end(file);
      const { etag } = (await service.get(byUrl('untagged'))).headers;
      expect((await service.get(byUrl('untagged')).set('if-none-match', etag)).status).toBe(304);
      file = blue;
      expect(await colourOf(await service.get(byUrl('untagged')).set('if-none-match', etag))).toEqual(BLUE);
    },
  );

  it("does not take one address's ETag for another's when a redirect changes", async () => {
    let location = '/red';
    answer = ({ url, headers }, response) => {
      if (url === '/latest') return response.writeHead(302, { location }).end();
      response
        .writeHead(headers['if-none-match'] ? 304 : 200, { etag: '"1"' })
        .end(url === '/red' ? red : blue);
    };
    expect(await colourOf(await service.get(byUrl('latest')))).toEqual(RED);
    location = '/blue';
    expect(await colourOf(await service.get(byUrl('latest')))).toEqual(BLUE);
  });

  it('serves hits and 304s while the queue is full, and bounds the downloads', async () => {
    const busy = await serviceForTest({ ...environment, TRUESIZE_QUEUE: '0' });
    // A file that has just been written is read again each time.
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 60_000, shouldAdvanceTime: true });
    const { etag } = (await busy.get('/image/a.png?w=5')).headers;
    const slow = busy.upload(
      '/resize?w=4000&h=4000&c=avif&k=nearest&blur=200',
      await toSharp(noise(64, 64)).png().toBuffer(),
    );
    slow.end(() => {});
    await expect.poll(() => metric(busy, 'truesize_jobs_running'), { timeout: 30_000 }).toBe(1);
    expect((await busy.get('/image/a.png?w=5')).status).toBe(200);
    expect((await busy.get('/image/a.png?w=5').set('if-none-match', etag)).status).toBe(304);
    expectProblem(await busy.get('/image/a.png?w=6'), 503, 'queue_full');

    const held = [];
    answer = (_, response) => held.push(response);
    const hopeful = Promise.all(Array.from({ length: 32 }, (_, i) => busy.get(byUrl(`new-${i}`))));
    await expect.poll(() => held.length, { timeout: 30_000 }).toBe(32);
    expectProblem(await busy.get(byUrl('one-more')), 503, 'queue_full');
    expect((await busy.get('/image/a.png?w=5&v=2')).status).toBe(200);
    for (const response of held) response.writeHead(404).end();
    await hopeful;
    slow.abort();
  });
});

describe('identical requests in flight', () => {
  it('fetch and work once, even when the first caller leaves', async () => {
    const uncached = await serviceForTest({ ...environment, TRUESIZE_CACHE: 'off' });
    const held = [];
    answer = (_, response) => held.push(response);
    const first = uncached.get(byUrl('held', 'w=9'));
    first.end(() => {});
    await expect.poll(() => held.length, { timeout: 30_000 }).toBe(1);
    const others = Promise.all([1, 2, 3].map((v) => uncached.get(byUrl('held', `width=9&v=${v}`))));
    await expect.poll(() => metric(uncached, 'truesize_coalesced_total'), { timeout: 30_000 }).toBe(3);
    first.abort();
    await metric(uncached, 'truesize_workers');
    held[0].end(red);
    for (const response of await others) expect(await colourOf(response)).toEqual(RED);
    expect([held.length, await jobsRun(uncached)]).toEqual([1, 1]);
  });
});

describe('codec=auto', () => {
  it.each([
    ['image/avif,image/webp,image/apng,image/svg+xml,image/*,*/*;q=0.8', 'avif'],
    ['image/webp,image/avif', 'avif'],
    ['image/webp,image/png,image/svg+xml,image/*;q=0.8,video/*;q=0.8,*/*;q=0.5', 'webp'],
    ['image/avif;q=0.5, IMAGE/WEBP; Q=0.9', 'webp'],
    ['image/avif;q=0,image/webp,*/*', 'webp'],
    ['image/webp;q=0.2,image/jpeg', 'jpeg'],
    ['image/png;q=0,*/*', 'jpeg'],
    ['image/*', 'png'],
    ['*/*', 'png'],
    ['text/html;;q=.,,', 'png'],
  ])('answers %s with %s, and says that it varies', async (accept, format) => {
    const { headers } = await service.get('/image/a.png?c=auto').set('accept', accept);
    expect(headers).toMatchObject({ 'content-type': `image/${format}`, vary: 'Origin, Accept' });
  });

  it('has an ETag for each format, negotiates for uploads too, and varies only when asked', async () => {
    const etag = async (accept) =>
      (await service.get('/image/a.png?c=auto').set('accept', accept)).headers.etag;
    expect(await etag('image/webp')).not.toBe(await etag('*/*'));
    const { headers } = await service.upload('/resize?c=auto', red).set('accept', 'image/webp');
    expect(headers).toMatchObject({ 'content-type': 'image/webp', vary: 'Origin, Accept' });
    expect((await service.get('/image/a.png').set('accept', 'image/webp')).headers.vary).toBe('Origin');
  });
});

describe('Content-Disposition', () => {
  it.each([
    ['a.png?w=3', undefined],
    ['a.png?download=0', undefined],
    ['a.png?download&c=webp', 'attachment; filename=a.webp'],
    ['a.png?filename=my cat.png', 'inline; filename="my cat.png"'],
    ['a.png?filename=run.exe&download', 'attachment; filename=run.exe.png'],
    ['a.png?filename=../a"%0D%0AX: 1', 'inline; filename=".._a\\"__X: 1.png"'],
    ['%C3%A9t%C3%A9.jpg?download', `attachment; filename="?t?.jpg"; filename*=UTF-8''%C3%A9t%C3%A9.jpg`],
  ])('for %s is %s', async (path, header) => {
    expect((await service.get(`/image/${path}`)).headers['content-disposition']).toBe(header);
  });
});

describe('CORS', () => {
  it('lets the listed origins read images, their headers and errors', async () => {
    const from = (site, path) => service.get(path).set('origin', site);
    for (const path of ['/image/a.png', '/image/none.png']) {
      const { headers } = await from('https://app.example', path);
      expect(headers['access-control-allow-origin']).toBe('https://app.example');
      expect(headers['access-control-expose-headers']).toContain('X-Image-Width');
    }
    expect(
      (await from('https://other.example', '/image/a.png')).headers['access-control-allow-origin'],
    ).toBeUndefined();
  });

  it('answers a preflight without a key', async () => {
    const locked = await serviceForTest({ TRUESIZE_CORS_ORIGINS: '*', TRUESIZE_API_KEYS: 'k' });
    const asked = {
      'access-control-request-method': 'POST',
      'access-control-request-headers': 'authorization',
    };
    const { status, headers } = await fetch(`${locked.url}/resize`, {
      method: 'OPTIONS',
      headers: { origin: 'https://app.example', ...asked },
    });
    const allowed = ['origin', 'headers'].map((name) => headers.get(`access-control-allow-${name}`));
    expect([status, ...allowed]).toEqual([204, '*', 'authorization']);
  });
});
