import { createHash } from 'node:crypto';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { signUrl } from '../../src/index.ts';
import {
  BLUE,
  colourOf,
  filesUnder,
  flat,
  jobsRun,
  metric,
  putFile,
  RED,
  serviceForTest,
  useS3,
} from '../support/cdn.ts';
import { useOrigin } from '../support/origin.ts';
import { expectProblem, useService } from '../support/service.ts';
import { scratchFolder } from '../support/tools.ts';

// Large enough for memory of their own, which a worker's job would free if it were not kept.
const [red, blue] = await Promise.all([flat('red', 80, 40), flat('blue', 80, 40)]);
const scratch = scratchFolder();
const KEY = ['authorization', 'Bearer k'];

const PAGE = '<!doctype html><title>Down for maintenance</title>';

const dateIn = (seconds) => new Date(Date.now() + seconds * 1000).toUTCString();

/** The statuses that the origin has given in this test. */
let statuses;
let answer;
const serving =
  (file, headers = {}) =>
  (request) => {
    const etag = `"${createHash('md5').update(file).digest('hex')}"`;
    return [request.headers['if-none-match'] === etag ? 304 : 200, { etag, ...headers }, file];
  };
const origin = useOrigin((request, response) => {
  const [status, headers, body] = answer(request);
  statuses.push(status);
  // Node's own Date header does not follow a faked clock.
  if (status) response.writeHead(status, { date: dateIn(0), ...headers }).end(body);
});

let path;
let tests = 0;
beforeEach(() => {
  [statuses, answer, path] = [[], serving(red), `/image/${++tests}.png`];
});
afterEach(() => vi.useRealTimers());

const later = (seconds) => vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + seconds * 1000 });
const withOrigin = (environment) => () => ({ TRUESIZE_ORIGIN: origin.url, ...environment });

describe('a source that is checked for every request', () => {
  const service = useService(
    withOrigin({
      TRUESIZE_STALE_IF_ERROR: '1h',
      TRUESIZE_ORIGIN_HEADERS: 'X-Token: a; b=c; Accept: image/*',
      TRUESIZE_ALLOW_PRIVATE_URLS: '1',
    }),
  );

  it('is downloaded once for a srcset, together or in turn, and for its metadata', async () => {
    const widthOf = async (width) => (await service.get(`${path}?w=${width}`)).headers['x-image-width'];
    expect(await Promise.all([10, 20, 30].map(widthOf))).toEqual(['10', '20', '30']);
    expect([await widthOf(40), await widthOf(50)]).toEqual(['40', '50']);
    expect((await service.get(`/metadata?path=${tests}.png`)).body.width).toBe(80);
    expect(statuses.filter((status) => status !== 304)).toEqual([200]);
  });

  it('is asked by its date where it has no tag, and an older file put back is noticed', async () => {
    let [file, date] = [red, 'Wed, 01 Jan 2020 00:00:00 GMT'];
    answer = ({ headers }) => [
      Date.parse(headers['if-modified-since']) >= Date.parse(date) ? 304 : 200,
      { 'last-modified': date },
      file,
    ];
    for (const width of [5, 5, 6]) await service.get(`${path}?w=${width}`);
    expect(statuses).toEqual([200, 304, 304]);
    [file, date] = [blue, 'Tue, 01 Jan 2019 00:00:00 GMT'];
    expect(await colourOf(await service.get(`${path}?w=5`))).toEqual(BLUE);
  });

  it("is not given another's picture when that one repeats its tag over new bytes", async () => {
    const [victim, other] = ['victim', 'other'].map((folder) => `/image/${folder}/same.png`);
    answer = () => [200, { etag: '"1"' }, red];
    await service.get(`${other}?w=5`);
    answer = () => [200, { etag: '"1"' }, blue];
    expect(await colourOf(await service.get(`${other}?w=6`))).toEqual(BLUE);
    answer = serving(red);
    expect(await colourOf(await service.get(`${victim}?w=6`))).toEqual(RED);
  });

  it.each([[500], [503], [429], [200], [204], [206], [302]])(
    'outlives an empty %i, briefly cacheable, until its time is up',
    async (status) => {
      const { etag } = (await service.get(path)).headers;
      answer = () => [status, { 'retry-after': '100' }];
      const before = await metric(service, 'truesize_stale_total');
      expect((await service.get(path)).headers).toMatchObject({
        etag,
        'cache-control': 'public, max-age=60',
      });
      expect(await colourOf(await service.get(`${path}?w=7`))).toEqual(RED);
      expect(await metric(service, 'truesize_stale_total')).toBe(before + 2);
      later(3601);
      expectProblem(await service.get(path), 502, 'source_failed');
    },
  );

  it('outlives an origin that hangs', async () => {
    const hasty = await serviceForTest(withOrigin({ TRUESIZE_FETCH_TIMEOUT: '500ms' })());
    await expect.poll(async () => (await hasty.get(path)).status, { timeout: 30_000 }).toBe(200);
    [answer, statuses] = [() => [], []];
    for (let i = 0; i < 3; i++) expect(await colourOf(await hasty.get(path))).toEqual(RED);
    expect(statuses).toHaveLength(1);
  });

  it.each([
    [404, 404],
    [401, 403],
    [403, 403],
    [451, 403],
  ])('does not outlive a %i, even when an outage follows', async (status, given) => {
    await service.get(path);
    answer = () => [status];
    expect((await service.get(path)).status).toBe(given);
    answer = () => [500];
    expectProblem(await service.get(path), 502, 'source_failed');
  });

  it('is asked again after a 503, unless it wants a wait past the time limit', async () => {
    answer = () => (statuses.length < 2 ? [503] : [200, {}, red]);
    expect((await service.get(path)).status).toBe(200);
    answer = () => [503, { 'retry-after': '60' }];
    expectProblem(await service.get('/image/busy.png'), 502, 'source_failed', /503/);
    expect(statuses).toEqual([503, 503, 200, 503]);
  });

  it("is sent the operator's headers, which no caller's URL gets, and the request's id and trace", async () => {
    const trace = {
      traceparent: `00-${'1'.repeat(32)}-${'2'.repeat(16)}-01`,
      tracestate: 'a=b',
      'x-request-id': 'r-1',
    };
    expect((await service.get(path).set(trace)).headers['x-request-id']).toBe('r-1');
    expect(origin.requests.at(-1).headers).toMatchObject({
      ...trace,
      'x-token': 'a; b=c',
      accept: 'image/*',
    });
    const { headers } = await service
      .get(`/resize?url=${origin.url}/a`)
      .set({ traceparent: 'x', 'x-request-id': '<a b>' });
    const sent = origin.requests.at(-1).headers;
    expect(headers['x-request-id']).toMatch(/^[\da-f-]{36}$/);
    expect([sent['x-request-id'], sent['x-token'], sent.traceparent]).toEqual([
      headers['x-request-id'],
      undefined,
      undefined,
    ]);
  });

  it.each(['/health', '/none', '/image/%'])('gives %s a request id', async (target) => {
    expect((await service.get(target).set('x-request-id', 'r-2')).headers['x-request-id']).toBe('r-2');
  });

  it('cannot be purged where there is no key', async () => {
    expectProblem(await service.delete(path).set(...KEY), 401, 'unauthorized', /TRUESIZE_API_KEYS/);
  });
});

describe('a source that is trusted for a time', () => {
  const locked = { TRUESIZE_SOURCE_TTL: '10m', TRUESIZE_API_KEYS: 'k', TRUESIZE_SIGNING_KEYS: 's' };
  const service = useService(withOrigin(locked));
  const get = (target, from = service) => from.get(signUrl(target, 's'));

  it('is not asked until then, for any size', async () => {
    const miss = await get(path);
    const hit = await get(path);
    expect([hit.body, hit.headers.etag]).toEqual([miss.body, miss.headers.etag]);
    expect((await get(path).set('if-none-match', miss.headers.etag)).status).toBe(304);
    answer = serving(blue);
    expect([await colourOf(await get(`${path}?w=9`)), statuses]).toEqual([RED, [200]]);
    later(601);
    expect(await colourOf(await get(path))).toEqual(BLUE);
  });

  it.each([
    ['a page', PAGE],
    ['a long page', PAGE + ' '.repeat(2 ** 21)],
    ['JSON', '{"error":"try later"}'],
    ['a ZIP', 'PK\x03\x04\0\0'],
  ])('outlives a 200 that holds %s, and does not keep that', async (_, page) => {
    answer = serving(page);
    expectProblem(await get(path), 415, 'unknown_format');
    answer = serving(red);
    expect(await colourOf(await get(path))).toEqual(RED);
    later(601);
    answer = serving(page);
    const stale = await get(`${path}?w=3`);
    expect([await colourOf(stale), stale.headers['cache-control']]).toEqual([RED, 'public, max-age=60']);
    answer = serving(blue);
    expect(await colourOf(await get(path))).toEqual(BLUE);
  });

  it('may be bare samples, which are kept and purged apart from the image', async () => {
    const samples = `${path}?raw=1x1,rgb,uint8&c=png`;
    answer = serving(Buffer.from(RED));
    expect(await colourOf(await get(samples))).toEqual(RED);
    expect((await get(`/metadata?path=${tests}.png&raw=1x1,rgb,uint8`)).body.width).toBe(1);
    expect(statuses).toEqual([200]);
    answer = serving(blue);
    expect(await colourOf(await get(path))).toEqual(BLUE);
    answer = serving(Buffer.from(BLUE));
    await service.delete(path).set(...KEY);
    expect(await colourOf(await get(samples))).toEqual(BLUE);
  });

  it('has its 404 remembered, until a purge', async () => {
    answer = () => [404];
    for (const width of [1, 2]) expectProblem(await get(`${path}?w=${width}`), 404, 'not_found');
    answer = serving(red);
    expect((await service.delete(path).set(...KEY)).status).toBe(204);
    expect([(await get(path)).status, statuses]).toEqual([200, [404, 200]]);
  });

  it('is purged by a key and not by a signature, with its results and no others', async () => {
    const other = '/image/other.png';
    await get(path);
    answer = serving(blue);
    await get(other);
    answer = serving(red);
    const jobs = await jobsRun(service);
    expectProblem(await service.delete(signUrl(path, 's')), 401, 'unauthorized');
    expect((await service.delete(path).set(...KEY)).status).toBe(204);
    expect([(await get(path)).status, (await get(other)).status]).toEqual([200, 200]);
    expect([statuses, await jobsRun(service)]).toEqual([[200, 200, 200], jobs + 1]);
  });

  it('keeps nothing of a download that a purge has overtaken', async () => {
    const held = new Promise((resolve) => origin.server.once('request', (_, response) => resolve(response)));
    answer = () => [];
    const early = get(path).then(colourOf);
    const response = await held;
    await service.delete(path).set(...KEY);
    response.end(red);
    answer = serving(blue);
    expect([await early, await colourOf(await get(path))]).toEqual([RED, BLUE]);
  });

  it('keeps a download and its result while another source is purged', async () => {
    const held = new Promise((resolve) => origin.server.once('request', (_, response) => resolve(response)));
    answer = () => [];
    const early = get(`${path}?w=11`).then(colourOf);
    const response = await held;
    await service.delete('/image/unrelated.png').set(...KEY);
    response.end(red);
    await early;
    answer = serving(red);
    const jobs = await jobsRun(service);
    await get(`${path}?w=11`).expect(200);
    expect([statuses, await jobsRun(service)]).toEqual([[undefined], jobs]);
  });

  const s3 = useS3();
  const folder = mkdtempSync(join(scratch, 'cache-'));
  it.each([
    ['folder', () => ({ TRUESIZE_CACHE: folder }), () => filesUnder(folder)],
    ['bucket', () => ({ TRUESIZE_CACHE: 's3://results/é &', ...s3.environment }), () => s3.keys('results')],
  ])('is shared through a %s with a new replica, and so is its purge', async (_, cache, stored) => {
    const start = () => serviceForTest({ ...withOrigin(locked)(), ...cache(), TRUESIZE_CACHE_TIMEOUT: '30' });
    const [first, second] = await Promise.all([start(), start()]);
    await get(`${path}?w=1`, first);
    const { etag } = (await get(`${path}?w=2`, first)).headers;
    await expect.poll(async () => (await stored()).length, { timeout: 30_000 }).toBe(3);
    expect((await get(`${path}?w=2`, second)).headers.etag).toBe(etag);
    expect([statuses, await jobsRun(second)]).toEqual([[200], 0]);
    const purged = await second.delete(path).set(...KEY);
    expect(purged.status, purged.body.detail).toBe(204);
    expect(await stored()).toEqual([]);
    answer = serving(blue);
    later(1);
    expect(await colourOf(await get(`${path}?w=2`, first))).toEqual(BLUE);
  });

  it('is not served stale by one replica once another has purged it, even where it is never trusted', async () => {
    const TRUESIZE_CACHE = mkdtempSync(join(scratch, 'cache-'));
    const start = () => serviceForTest({ ...withOrigin(locked)(), TRUESIZE_CACHE, TRUESIZE_SOURCE_TTL: '0' });
    const [first, second] = await Promise.all([start(), start()]);
    await get(path, first);
    await expect
      .poll(() => filesUnder(TRUESIZE_CACHE).filter((file) => !file.endsWith('.partial')), {
        timeout: 30_000,
      })
      .toHaveLength(2);
    await second
      .delete(path)
      .set(...KEY)
      .expect(204);
    answer = () => [500];
    later(1);
    expectProblem(await get(path, first), 502, 'source_failed');
  });

  it.each([
    ['TRUESIZE_ORIGIN', '/_next/image?w=9&url=/a.png%3Fv%3D1'],
    ['TRUESIZE_ORIGIN', '/_ipx/_/a.png%3Fv=1'],
    ['IMGPROXY_BASE_URL', '/imgproxy/_/plain/a.png%3Fv=1'],
  ])('under %s is purged with the query that %s gives it', async (variable, url) => {
    const own = await serviceForTest({ ...locked, [variable]: `${origin.url}/` });
    await own.get(url).set(...KEY);
    answer = serving(blue);
    await own
      .delete('/image/a.png?v=1')
      .set(...KEY)
      .expect(204);
    expect((await colourOf(await own.get(url).set(...KEY)))[2]).toBeGreaterThan(250);
    expect(origin.requests.at(-1).url).toBe('/a.png?v=1');
  });

  it('is not said to be purged when the cache fails', async () => {
    answer = () => [403];
    const broken = await serviceForTest({
      ...withOrigin(locked)(),
      TRUESIZE_CACHE: 's3://results',
      AWS_ENDPOINT_URL: origin.url,
    });
    expectProblem(await broken.delete(path).set(...KEY), 502, 'cache_failed');
  });
});

describe('TRUESIZE_SOURCE_TTL=origin', () => {
  const service = useService(withOrigin({ TRUESIZE_SOURCE_TTL: 'origin' }));
  const DATE = 'Wed, 01 Jan 2020 00:00:00 GMT';

  it.each([
    [{ 'cache-control': 'max-age=300' }, 'public, max-age=290', [200], 1],
    [
      { 'cache-control': 'public, Max-Age="300", immutable', age: '100' },
      'public, immutable, max-age=190',
      [200],
      1,
    ],
    [{ 'cache-control': 'max-age=5, s-maxage=300' }, 'public, max-age=0, s-maxage=290', [200], 1],
    [{ 'cache-control': 'max-age=5' }, 'public, max-age=5', [200, 304], 1],
    [{ expires: 'Wed, 01 Jan 2020 00:01:00 GMT' }, 'public, max-age=50', [200], 1],
    [{ expires: '3600' }, 'public, max-age=0', [200, 304], 1],
    [{ 'cache-control': 'max-age=5, max-age=300' }, 'public, max-age=5', [200, 304], 1],
    [
      { 'cache-control': 'max-age=300', date: 'Tue, 31 Dec 2019 23:58:00 GMT' },
      'public, max-age=170',
      [200],
      1,
    ],
    [{ 'cache-control': 'max-age=300, s-maxage=300' }, 'public, max-age=290, s-maxage=290', [200], 1],
    [
      { 'cache-control': 'max-age=300, stale-while-revalidate=30, stale-if-error=600, no-transform' },
      'public, no-transform, max-age=290, stale-while-revalidate=30, stale-if-error=600',
      [200],
      1,
    ],
    [
      { 'cache-control': 'max-age=5, stale-if-error=600', age: '105' },
      'public, max-age=0, stale-if-error=500',
      [200, 304],
      1,
    ],
    [{ 'cache-control': 'no-transform' }, 'public, max-age=86400, no-transform', [200, 304], 1],
    [{ 'cache-control': 'no-cache, max-age=300' }, 'public, no-cache, max-age=300', [200, 304], 1],
    [{ 'cache-control': 'private, max-age=300' }, 'private, max-age=300', [200, 200], 2],
    [{ 'cache-control': 'no-store' }, 'no-store', [200, 200], 2],
    [{}, 'public, max-age=86400', [200, 304], 1],
  ])('follows %j, and ten seconds later says %s', async (headers, passedOn, asked, jobs) => {
    answer = serving(red, headers);
    const before = await jobsRun(service);
    vi.useFakeTimers({ toFake: ['Date'], now: Date.parse(DATE) });
    await service.get(path);
    later(10);
    expect((await service.get(path)).headers['cache-control']).toBe(passedOn);
    expect([statuses, (await jobsRun(service)) - before]).toEqual([asked, jobs]);
  });

  it.each([
    [{ expires: 'Wed, 01 Jan 2020 00:01:00 GMT' }, {}, 'public, max-age=0'],
    [
      { expires: 'Wed, 01 Jan 2020 00:01:00 GMT' },
      { expires: 'Wed, 01 Jan 2020 00:02:00 GMT' },
      'public, max-age=20',
    ],
    [{ 'cache-control': 'max-age=60', age: '50' }, {}, 'public, max-age=60'],
    [{ 'cache-control': 'max-age=60' }, { age: '15' }, 'public, max-age=45'],
  ])('updates %j, 100 seconds later, with a 304 that says %j', async (first, second, passedOn) => {
    vi.useFakeTimers({ toFake: ['Date'], now: Date.parse(DATE) });
    answer = serving(red, first);
    await service.get(path);
    later(100);
    answer = serving(red, second);
    expect([(await service.get(path)).headers['cache-control'], statuses]).toEqual([passedOn, [200, 304]]);
  });

  it.each([
    ['max-age=5', 200],
    ['s-maxage=5', 502],
    ['max-age=5, stale-if-error=200', 200],
    ['max-age=5, stale-if-error=50', 502],
  ])('answers for a failing origin that said %s, 100 seconds later, with %i', async (said, status) => {
    answer = serving(red, { 'cache-control': said });
    await service.get(path);
    later(100);
    answer = () => [500];
    expect((await service.get(path)).status).toBe(status);
  });

  it('trusts a record in the form that was first released, and renews it with one download', async () => {
    const sha256 = (data) => createHash('sha256').update(data).digest('hex');
    const word = (value) => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');
    answer = serving(red, { 'cache-control': 'max-age=300' });
    const { etag } = (await service.get(path)).headers;
    const address = `${origin.url}/${tests}.png`;
    const scope = createHash('sha256').update(address).digest('base64url');
    const version = {
      digest: sha256(red),
      validator: `${scope} tag ${answer({ headers: {} })[1].etag}`,
      checkedAt: Date.now(),
      policy: { flags: ['immutable'], maxAge: 100, sharedMaxAge: 200 },
    };
    const key = `${sha256(`origin {} ${address}`)}.source`;
    const facts = { version, writtenAt: version.checkedAt, prefixes: [version.digest.slice(0, 16)] };
    const json = Buffer.from(JSON.stringify({ key, facts }));
    const rest = Buffer.concat([word(json.length), json]);
    const TRUESIZE_CACHE = mkdtempSync(join(scratch, 'cache-'));
    putFile(
      TRUESIZE_CACHE,
      join(key.slice(0, 2), key),
      Buffer.concat([Buffer.from('TSZC'), word(1), word(crc32(rest)), rest]),
    );

    const upgraded = await serviceForTest(withOrigin({ TRUESIZE_SOURCE_TTL: 'origin', TRUESIZE_CACHE })());
    const ask = () => upgraded.get(path).set('if-none-match', etag).expect(304);
    vi.useFakeTimers({ toFake: ['Date'], now: version.checkedAt + 10_000 });
    await ask().expect('cache-control', 'public, immutable, max-age=90, s-maxage=190');
    expect(statuses).toEqual([200]);
    for (const seconds of [200, 301]) {
      later(seconds);
      await ask().expect('cache-control', 'public, max-age=300');
    }
    expect(statuses).toEqual([200, 200, 304]);
  });

  it('stays private when a 304 says only when it expires', async () => {
    answer = serving(red, { 'cache-control': 'private, max-age=600' });
    const { etag } = (await service.get(path)).headers;
    answer = serving(red, { expires: dateIn(600) });
    expect((await service.get(path).set('if-none-match', etag)).headers['cache-control']).toMatch(/^private/);
  });

  it('takes the stricter of an image and its overlay, and serves nothing stale that must be revalidated', async () => {
    answer = (request) =>
      serving(red, {
        'cache-control': request.url === '/mark.png' ? 'max-age=0, must-revalidate' : 'max-age=300',
      })(request);
    const ask = () => service.get(`${path}?overlay=mark.png`);
    expect((await ask()).headers['cache-control']).toBe('public, must-revalidate, max-age=0');
    answer = () => [500];
    expectProblem(await ask(), 502, 'source_failed');
  });
});

describe('the fallback image', () => {
  putFile(scratch, 'fallback.png', blue);

  it.each([join(scratch, 'fallback.png'), 'fallback.png'])(
    '%s stands in for a missing source alone',
    async (TRUESIZE_FALLBACK) => {
      const service = await serviceForTest(withOrigin({ TRUESIZE_FALLBACK })());
      answer = ({ url }) =>
        ({ '/fallback.png': [200, {}, blue], '/a.png': [200, {}, red], '/down.png': [500] })[url] ?? [404];
      const response = await service.get(`${path}?w=8`);
      expect(await colourOf(response)).toEqual(BLUE);
      expect(response.headers).toMatchObject({
        'x-image-width': '8',
        'x-fallback-image': '1',
        'cache-control': 'public, max-age=60',
      });
      expectProblem(await service.get('/image/down.png'), 502, 'source_failed');
      expectProblem(await service.get('/image/a.png?overlay=none.png'), 404, 'not_found');
      expectProblem(await service.get(`${path}?crop=99,99,9,9`), 404, 'not_found');
      expectProblem(await service.get('/metadata?path=none.png'), 404, 'not_found');
    },
  );
});
