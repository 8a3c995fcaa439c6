import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { useS3 } from '../support/cdn.ts';
import { toSharp, waves } from '../support/images.ts';
import { freePort, listening, spawnService } from '../support/process.ts';
import { run, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
const s3 = useS3();
const [replicas, children] = [[], []];
let front;

/** The shipped file, with only its addresses and paths changed. */
function writeConfiguration(port) {
  const site = readFileSync('deploy/nginx.conf', 'utf8')
    .replace(/truesize-(\d):3000/g, (_, n) => new URL(replicas[n - 1].url).host)
    .replace('listen 8080', `listen 127.0.0.1:${port}`)
    .replace(/\/var\/(cache|log\/nginx)/g, folder);
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (kind) => `${kind}_temp_path ${kind};`,
  );
  const path = join(folder, 'nginx.conf');
  writeFileSync(path, `daemon off; pid nginx.pid; events {} http { ${temporary.join(' ')}\n${site} }`);
  return path;
}

beforeAll(async () => {
  await s3.put('images/a b+100%é.jpg', await toSharp(waves(600, 400)).jpeg().toBuffer());
  const environment = { ...s3.environment, TRUESIZE_ORIGIN: 's3://images', TRUESIZE_CACHE: 's3://results' };
  children.push(spawnService(environment), spawnService(environment));
  replicas.push(
    ...(await Promise.all(children.map(async (child) => ({ child, url: await listening(child) })))),
  );

  // Started by root, nginx runs its workers as another user.
  chmodSync(folder, 0o755);
  const port = await freePort();
  const flags = ['-p', folder, '-e', join(folder, 'error.log'), '-c', writeConfiguration(port)];
  run('nginx', [...flags, '-t']);
  children.push(spawn('nginx', flags, { stdio: 'ignore' }));
  front = `http://127.0.0.1:${port}`;
  await vi.waitFor(() => fetch(`${front}/health`), { timeout: 30_000 });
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

async function countOf({ url }, name) {
  const text = await (await fetch(`${url}/metrics`)).text();
  return Number(new RegExp(`^truesize_${name}_total (\\d+)`, 'm').exec(text)[1]);
}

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

  it('lets one of many identical requests through, and keeps no error', async () => {
    const replies = await Promise.all(Array.from({ length: 8 }, () => get('w=52')));
    expect(replies.map(({ cache }) => cache).sort()).toEqual([...Array(7).fill('HIT'), 'MISS']);
    expect([await get('w=0'), await get('w=0')]).toMatchObject(Array(2).fill({ status: 400, cache: 'MISS' }));
    expect((await fetch(`${front}/metrics`)).status).toBe(404);
  });

  it("gives one replica the other's result", async () => {
    const stored = (await s3.keys('results')).length;
    const { etag } = await get('w=53', {}, replicas[0].url);
    await expect
      .poll(async () => (await s3.keys('results')).length, { timeout: 30_000 })
      .toBeGreaterThan(stored);
    const hits = await countOf(replicas[1], 'cache_hits');
    expect(await get('w=53', {}, replicas[1].url)).toMatchObject({ etag, width: 53 });
    expect(await countOf(replicas[1], 'cache_hits')).toBe(hits + 1);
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
