import { mkdtempSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { decodeEntry, encodeEntry } from '../../src/delivery/cache/entry.ts';
import { FolderStore } from '../../src/delivery/cache/folder.ts';
import { memoryStore } from '../../src/delivery/cache/memory.ts';
import { ResultCache } from '../../src/delivery/cache/result-cache.ts';
import {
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
import { scratchFolder } from '../support/tools.ts';

const scratch = scratchFolder();
const newFolder = () => mkdtempSync(join(scratch, 'cache-'));
const { signal } = new AbortController();
const keyOf = (n) => n.toString(16).padStart(2, '0').repeat(32);
const resultOf = (length) => ({ width: 2, height: 1, bytes: Buffer.alloc(length, 7) });

describe('a stored entry', async () => {
  const entry = await encodeEntry('k', resultOf(3));

  it('has the layout of version 1', async () => {
    const json = '{"key":"k","facts":{"width":2,"height":1}}';
    // The checksum is Python's zlib.crc32 of what follows it.
    expect(entry.toString('latin1')).toBe(`TSZC\0\0\0\x01\xca\xac\x9a\x36\0\0\0\x2a${json}\x07\x07\x07`);
    expect(await decodeEntry('k', entry)).toEqual(resultOf(3));
  });

  it('is a miss with any byte changed, cut anywhere, or under another key', async () => {
    for (let i = 0; i < entry.length; i++) {
      expect(await decodeEntry('k', Buffer.from(entry.with(i, entry[i] ^ 3)))).toBeUndefined();
      expect(await decodeEntry('k', entry.subarray(0, i))).toBeUndefined();
    }
    expect(await decodeEntry('other', entry)).toBeUndefined();
  });
});

describe.each([
  ['memory', () => memoryStore(25_000)],
  ['folder', () => new FolderStore(newFolder(), 25_000)],
])('the %s store', (_, create) => {
  it('drops the least recently used to stay in its bound, and nothing for what could never fit', async () => {
    const store = create();
    for (const n of [1, 2, 3]) await store.put(keyOf(n), resultOf(7000), signal);
    await store.get(keyOf(1), signal);
    await store.put(keyOf(4), resultOf(7000), signal);
    await store.put(keyOf(5), resultOf(26_000), signal);
    const held = await Promise.all([1, 2, 3, 4, 5].map((n) => store.get(keyOf(n), signal)));
    expect(held.map((result) => result?.bytes.length)).toEqual([7000, undefined, 7000, 7000, undefined]);
  });
});

describe('the folder store', () => {
  it('keeps its bound under writes that overlap', async () => {
    const folder = newFolder();
    const store = new FolderStore(folder, 25_000);
    await Promise.all(Array.from({ length: 40 }, (_, n) => store.put(keyOf(n), resultOf(7000), signal)));
    await store.close();
    expect(filesUnder(folder).map((path) => Math.ceil(statSync(path).size / 1000))).toEqual([8, 8, 8]);
  });

  it("at a start, drops half-written files and the oldest past its bound, and leaves others' files", async () => {
    const folder = newFolder();
    const before = new FolderStore(folder, 1e6);
    for (const n of [1, 2, 3]) await before.put(keyOf(n), resultOf(7000), signal);
    utimesSync(join(folder, '02', `${keyOf(2)}.result`), 1, 1);
    putFile(folder, `01/${keyOf(1)}.${crypto.randomUUID()}.partial`, 'TSZC');
    putFile(folder, '01/notes.txt', 'mine');
    await new FolderStore(folder, 17_000).close();
    const names = filesUnder(folder).map((path) => basename(path));
    expect(names.sort()).toEqual([`${keyOf(1)}.result`, `${keyOf(3)}.result`, 'notes.txt']);
  });
});

describe('a store that hangs', () => {
  it('is given up on, left alone for a while, then tried again', async () => {
    const get = vi.fn(() => new Promise(() => {}));
    const onFault = vi.fn();
    const cache = new ResultCache({ get }, { timeoutMs: 1, onFault });
    expect([await cache.get('a'), await cache.get('b')]).toEqual([undefined, undefined]);
    expect([get.mock.calls.length, onFault.mock.calls.length]).toEqual([1, 1]);
    const clock = vi.spyOn(performance, 'now').mockReturnValue(performance.now() + 60_000);
    await cache.get('c');
    clock.mockRestore();
    expect(get).toHaveBeenCalledTimes(2);
  });

  it('holds up no reply, and the result is served while it is being written', async () => {
    const cache = new ResultCache({ put: () => new Promise(() => {}) }, { timeoutMs: 1000, onFault() {} });
    await cache.put('a', resultOf(1));
    expect(await cache.get('a')).toEqual(resultOf(1));
  });
});

describe('through the service', async () => {
  const images = newFolder();
  putFile(images, 'a.png', await flat('red'));
  const s3 = useS3();
  const failing = useOrigin((_, response) => response.writeHead(500).end());
  const start = (environment) =>
    serviceForTest({ TRUESIZE_ORIGIN: images, TRUESIZE_CACHE_TIMEOUT: '30', ...environment });
  const PATH = '/image/a.png?w=10';

  async function expectShared(environment, damage) {
    const first = await start(environment);
    const miss = await first.get(PATH);
    await first.app.close();
    const second = await start(environment);
    const hit = await second.get(PATH);
    expect([hit.body, hit.headers.etag, hit.type]).toEqual([miss.body, miss.headers.etag, 'image/png']);
    expect([await jobsRun(second), await metric(second, 'truesize_cache_hits_total')]).toEqual([0, 1]);
    await damage();
    expect((await second.get(PATH)).body).toEqual(miss.body);
    expect((await second.get(PATH)).body).toEqual(miss.body);
    expect(await jobsRun(second)).toBe(1);
  }

  it('a folder outlives the process, and a damaged entry is made again', async () => {
    const folder = join(newFolder(), 'not-made-yet');
    await expectShared({ TRUESIZE_CACHE: folder }, () => {
      const path = filesUnder(folder).find((name) => name.endsWith('.result'));
      writeFileSync(path, readFileSync(path).subarray(0, -1));
    });
  });

  it('a bucket is shared by replicas, and a damaged entry is made again', () =>
    expectShared({ TRUESIZE_CACHE: 's3://results/cache', ...s3.environment }, async () => {
      const keys = (await s3.keys('results')).filter((key) => !key.endsWith('.source'));
      expect(keys).toEqual([expect.stringMatching(/^cache\/[\da-f]{64}$/)]);
      await s3.put(`results/${keys[0]}`, 'rubbish');
    }));

  it.each([
    ['a folder that cannot be made', () => ({ TRUESIZE_CACHE: join(images, 'a.png', 'cache') })],
    ['a bucket that fails', () => ({ TRUESIZE_CACHE: 's3://results', AWS_ENDPOINT_URL: failing.url })],
  ])('%s fails no request', async (_, environment) => {
    const service = await start(environment());
    for (let i = 0; i < 2; i++) expect(await colourOf(await service.get(PATH))).toEqual(RED);
    expect(await metric(service, 'truesize_cache_faults_total')).toBeGreaterThan(0);
  });

  it('nothing of an upload is kept', async () => {
    const folder = join(newFolder(), 'unused');
    const service = await start({ TRUESIZE_CACHE: folder });
    await service.resize(await flat('red'));
    await service.app.close();
    expect(filesUnder(folder)).toEqual([]);
  });
});
