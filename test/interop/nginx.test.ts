import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import sharp from 'sharp';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { useS3 } from '../support/cdn.ts';
import { toSharp, waves } from '../support/images.ts';
import { useOrigin } from '../support/origin.ts';
import { freePort, listening, spawnService } from '../support/process.ts';
import { run, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
const s3 = useS3();
const [replicas, children] = [[], []];
let front;

/** The shipped file, with only its addresses and paths changed. Gives nginx's URL. */
async function startNginx(folder, upstreams) {
  const port = await freePort();
  const site = readFileSync('deploy/nginx.conf', 'utf8')
    .replace(/truesize-(\d):3000/g, (_, n) => new URL(upstreams[n - 1].url).host)
    .replace('listen 8080', `listen 127.0.0.1:${port}`)
    .replace(/\/var\/(cache|log\/nginx)/g, folder);
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (kind) => `${kind}_temp_path ${kind};`,
  );
  const path = join(folder, 'nginx.conf');
  writeFileSync(path, `daemon off; pid nginx.pid; events {} http { ${temporary.join(' ')}\n${site} }`);
  // Started by root, nginx runs its workers as another user.
  chmodSync(folder, 0o755);
  const flags = ['-p', folder, '-e', join(folder, 'error.log'), '-c', path];
  run('nginx', [...flags, '-t']);
  children.push(spawn('nginx', flags, { stdio: 'ignore' }));
  // nginx writes its id once it has bound its port.
  await vi.waitUntil(() => String(readFileSync(join(folder, 'nginx.pid'), { flag: 'a+' })), {
    timeout: 30_000,
  });
  return `http://127.0.0.1:${port}`;
}

beforeAll(async () => {
  await s3.put('images/a b+100%é.jpg', await toSharp(waves(600, 400)).jpeg().toBuffer());
  const environment = { ...s3.environment, TRUESIZE_ORIGIN: 's3://images', TRUESIZE_CACHE: 's3://results' };
  children.push(spawnService(environment), spawnService(environment));
  replicas.push(
    ...(await Promise.all(children.map(async (child) => ({ child, url: await listening(child) })))),
  );
  front = await startNginx(folder, replicas);
});

afterAll(() => {
  const running = children.filter((child) => child.exitCode === null && child.signalCode === null);
  return Promise.all(running.map((child) => child.kill() && once(child, 'exit')));
});

async function get(query, headers = {}, base = front) {
  const response = await fetch(`${base}/image/a%20b+100%25%C3%A9.jpg?${query}`, { headers });
  const bytes = Buffer.from(await response.arrayBuffer());
  const { width, format } = response.status === 200 ? await sharp(bytes).metadata() : {};
  const [cache, etag, date] = ['x-cache', 'etag', 'date'].map((name) => response.headers.get(name));
  return { status: response.status, width, format, cache, etag, date };
}

async function seriesOf({ url }, name) {
  const lines = (await (await fetch(`${url}/metrics`)).text()).split('\n');
  return Number(lines.find((line) => line.startsWith(`truesize_${name} `))?.split(' ')[1] ?? 0);
}

const jobsDone = async () =>
  (
    await Promise.all(
      replicas.map((replica) => seriesOf(replica, 'stage_duration_seconds_count{stage="encode"}')),
    )
  ).reduce((a, b) => a + b);

describe('nginx in front of two replicas', () => {
  it('caches each negotiated format apart, and answers 304', async () => {
    const ask = (accept) => get('w=50&c=auto', { accept });
    expect([
      await ask('image/webp'),
      await ask('*/*'),
      await ask('image/webp'),
      await ask('*/*'),
    ]).toMatchObject([
      { format: 'webp', cache: 'MISS' },
      { format: 'jpeg', cache: 'MISS' },
      { format: 'webp', cache: 'HIT' },
      { format: 'jpeg', cache: 'HIT' },
    ]);
    const { etag } = await get('w=51');
    expect(await get('w=51', { 'if-none-match': etag })).toMatchObject({ status: 304 });
  });

  it('keeps the date of a cached reply, so that its age shows', async () => {
    const { date } = await get('w=54');
    await expect.poll(() => Date.now(), { timeout: 30_000 }).toBeGreaterThan(Date.parse(date) + 2000);
    expect(await get('w=54')).toMatchObject({ cache: 'HIT', date });
  });

  it('has one job done for many identical requests, tracked or not, and keeps no error', async () => {
    const before = await jobsDone();
    const replies = await Promise.all(Array.from({ length: 8 }, () => get('w=52')));
    expect(replies).toMatchObject(Array(8).fill({ width: 52 }));
    expect(await get('w=52&utm_source=a&fbclid=b')).toMatchObject({ width: 52, cache: 'HIT' });
    expect(await jobsDone()).toBe(before + 1);
    expect([await get('w=-1'), await get('w=-1')]).toMatchObject(
      Array(2).fill({ status: 400, cache: 'MISS' }),
    );
    expect((await fetch(`${front}/metrics`)).status).toBe(404);
  });

  it("gives one replica the other's result", async () => {
    const stored = (await s3.keys('results')).length;
    const { etag } = await get('w=53', {}, replicas[0].url);
    await expect
      .poll(async () => (await s3.keys('results')).length, { timeout: 30_000 })
      .toBeGreaterThan(stored);
    const hits = await seriesOf(replicas[1], 'cache_hits_total');
    expect(await get('w=53', {}, replicas[1].url)).toMatchObject({ etag, width: 53 });
    expect(await seriesOf(replicas[1], 'cache_hits_total')).toBe(hits + 1);
  });

  it('fails no GET when a replica is killed under load', async () => {
    const widths = Array.from({ length: 200 }, (_, i) => 100 + i);
    const waiting = [...widths];
    const replies = [];
    async function client() {
      for (let width = waiting.shift(); width; width = waiting.shift()) {
        replies[width - 100] = await get(`w=${width}`);
        if (width === 160) replicas[0].child.kill('SIGKILL');
      }
    }
    await Promise.all(Array.from({ length: 8 }, client));
    expect(replies).toMatchObject(widths.map((width) => ({ status: 200, width })));

    const log = readFileSync(join(folder, 'truesize.log'), 'utf8');
    const [killed, survivor] = replicas.map(({ url }) => new URL(url).host);
    for (const route of [killed, survivor, `${killed}, ${survivor}`])
      expect(log).toContain(`MISS "${route}"`);
  });
});

describe('nginx in front of replicas that fail', () => {
  const own = scratchFolder();
  let [answer, base] = [];
  const standIns = [1, 2].map(() => useOrigin((request, response) => answer(request, response)));
  const asked = (path) => standIns.map(({ requests }) => requests.filter(({ url }) => url === path).length);
  beforeAll(async () => {
    base = await startNginx(own, standIns);
  });

  it('does not repeat a job that ran out of time', async () => {
    answer = (_, response) => response.writeHead(503).end();
    const reply = await fetch(`${base}/image/slow.svg`);
    expect([reply.status, (await reply.json()).code]).toEqual([503, 'job_timeout']);
    expect(asked('/image/slow.svg').sort()).toEqual([0, 1]);
  });

  it.each(['GET', 'POST'])('takes a %s from a full queue to the other replica', async (method) => {
    let full;
    answer = async (request, response) => {
      full ??= request.socket.localPort;
      const body = await text(request);
      if (request.socket.localPort === full) response.writeHead(503, { 'retry-after': '1' }).end();
      else response.end(`${request.method} ${body}`);
    };
    const body = method === 'POST' ? 'pixels' : undefined;
    expect(await (await fetch(`${base}/resize?${method}`, { method, body })).text()).toBe(
      `${method} ${body ?? ''}`,
    );
  });

  it('takes tracking parameters out of the query alone', async () => {
    answer = ({ url }, response) => response.writeHead(200, { 'cache-control': 'max-age=99' }).end(url);
    const ask = async (path) => (await fetch(base + path)).text();
    for (const path of [
      '/_ipx/w_1&utm_a=1/cat',
      '/_ipx/w_1&utm_a=1/dog',
      '/_ipx/w_1',
      '/a?w=1?utm_a=1',
      '/a?w=1',
      '/a',
    ])
      expect(await ask(path)).toBe(path);
    expect(await ask('/a?utm_a=1&gclid=2')).toBe('/a');
  });

  it('gives what a secret let in only to those who have it', async () => {
    answer = ({ headers }, response) =>
      response
        .writeHead(headers.authorization ? 200 : 401, {
          'cache-control': headers.authorization ? 'public, max-age=99' : 'no-store',
        })
        .end();
    const ask = async (headers) => {
      const reply = await fetch(`${base}/imgproxy/_/plain/a.jpg`, { headers });
      return [reply.status, reply.headers.get('x-cache')];
    };
    const secret = { authorization: 'Bearer s' };
    expect([await ask(secret), await ask(secret), await ask({})]).toEqual([
      [200, 'MISS'],
      [200, 'HIT'],
      [401, 'MISS'],
    ]);
  });

  it('passes on why a replica is not ready, and the address that the client used', async () => {
    answer = ({ headers }, response) =>
      response.writeHead(503).end(`${headers['x-forwarded-proto']}://${headers.host}`);
    expect(await (await fetch(`${base}/ready`)).text()).toBe(base);
  });

  it('lets requests for a missing image through together', async () => {
    const waiting = [];
    answer = (_, response) => {
      if (waiting.push(response) === 4)
        for (const one of waiting) one.writeHead(404, { 'cache-control': 'no-store' }).end();
    };
    const signal = AbortSignal.timeout(4000);
    const replies = await Promise.all([1, 2, 3, 4].map(() => fetch(`${base}/image/missing.jpg`, { signal })));
    expect(replies.map(({ status }) => status)).toEqual([404, 404, 404, 404]);
  });

  it.each([502, 503])('serves a stale image in place of a %i, unless its URL expires', async (status) => {
    const statuses = () =>
      Promise.all(
        ['a?w=1%25', 'a?expires=9', 'a?w=1&%65xpires=9', 'exp%3A9/a'].map(
          async (tail) => (await fetch(`${base}/image/${status}/${tail}`)).status,
        ),
      );
    answer = (_, response) => response.writeHead(200, { 'cache-control': 'max-age=1' }).end('pixels');
    await statuses();
    answer = (_, response) => response.writeHead(status).end();
    await expect.poll(statuses, { timeout: 30_000, interval: 300 }).toEqual([200, status, status, status]);
  });

  it('gives an image that it has had to ask for again a new date and lifetime', async () => {
    let lifetime = 1;
    answer = ({ headers }, response) =>
      response
        .writeHead(headers['if-none-match'] ? 304 : 200, {
          etag: '"1"',
          'cache-control': `max-age=${lifetime}`,
        })
        .end('pixels');
    const ask = async () => Object.fromEntries((await fetch(`${base}/image/renewed.jpg`)).headers);
    const first = await ask();
    lifetime = 99;
    await expect
      .poll(async () => (await ask())['x-cache'], { timeout: 30_000, interval: 300 })
      .not.toBe('HIT');
    const renewed = await ask();
    expect(renewed).toMatchObject({ 'x-cache': 'HIT', 'cache-control': 'max-age=99' });
    expect(Date.parse(renewed.date)).toBeGreaterThan(Date.parse(first.date));
  });

  it('serves a withdrawn image to nobody, however many ask at once', async () => {
    const status = async () => (await fetch(`${base}/image/withdrawn.jpg`)).status;
    const refuse = (response) => response.writeHead(403, { 'cache-control': 'no-store' }).end();
    answer = (_, response) => response.writeHead(200, { 'cache-control': 'max-age=1' }).end('pixels');
    await status();
    answer = (_, response) => refuse(response);
    await expect.poll(status, { timeout: 30_000, interval: 300 }).toBe(403);
    const held = new Promise((resolve) => {
      answer = (_, response) => resolve(response);
    });
    const first = status();
    const response = await held;
    answer = (_, response) => refuse(response);
    const second = await status();
    refuse(response);
    expect([await first, second]).toEqual([403, 403]);
  });

  it("sends all of a sphere's tiles to one replica", async () => {
    answer = (request, response) => response.end(String(request.socket.localPort));
    const tiles = [...'frblud'].flatMap((face) =>
      [1, 2, 3].map((level) => `${base}/tiles/a.jpg/${level}/${face}0_0.jpg`),
    );
    expect(new Set(await Promise.all(tiles.map(async (url) => (await fetch(url)).text()))).size).toBe(1);
  });
});
