import { once } from 'node:events';
import { mkdirSync, renameSync, symlinkSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { WorkerPool } from '../../src/workers/pool.ts';
import { BLUE, colourOf, flat, metric, putFile, RED, serviceForTest } from '../support/cdn.ts';
import { originForTest } from '../support/origin.ts';
import { expectProblem } from '../support/service.ts';
import { scratchFolder } from '../support/tools.ts';

const WAIT = { timeout: 60_000, interval: 10 };
const folder = scratchFolder();

/** Each is 480 kB, which is too large to be held in memory while it waits. */
const [red, blue] = await Promise.all(['red', 'blue'].map((colour) => flat(colour, 400, 400)));

/** Calls `before` ahead of each job, and gives the list of all that the pool is asked. */
function watchJobs(before = (_name) => {}) {
  const { run } = WorkerPool.prototype;
  const spy = vi.spyOn(WorkerPool.prototype, 'run').mockImplementation(async function (name, ...rest) {
    await before(name);
    return run.call(this, name, ...rest);
  });
  onTestFinished(() => spy.mockRestore());
  return spy.mock.calls;
}

/** A file that has only just been written is copied. */
async function putSettled(path, bytes) {
  putFile(folder, path, bytes);
  await sleep(150);
}

describe('a file in a folder', () => {
  it('is read and hashed by a worker, once for all sizes, to the same ETag as a download', async () => {
    putFile(folder, 'a.png', red);
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 60_000, shouldAdvanceTime: true });
    onTestFinished(() => vi.useRealTimers());
    const origin = await originForTest((_, response) => response.end(red));
    const service = await serviceForTest({ TRUESIZE_ORIGIN: folder });
    const inMemory = await serviceForTest({ TRUESIZE_ORIGIN: origin.url, TRUESIZE_DISK: '0' });
    const jobs = watchJobs();
    const { headers } = await service.get('/image/a.png?w=5').expect(200);
    expect(await colourOf(await service.get('/image/a.png?w=6'))).toEqual(RED);
    expect(jobs.map(([name]) => name)).toEqual(['digest', 'transform', 'transform']);
    expect(jobs[2][1].image.bytes).toMatchObject({ path: expect.stringMatching(/a\.png$/) });
    expect((await inMemory.get('/image/a.png?w=5')).headers.etag).toBe(headers.etag);
  });

  it('that changes while its job waits gives its new picture, which is not cached as the old one', async () => {
    const service = await serviceForTest({ TRUESIZE_ORIGIN: folder });
    await putSettled('changing.png', red);
    let changes = 1;
    watchJobs((name) => name === 'transform' && changes-- > 0 && putFile(folder, 'changing.png', blue));
    expect(await colourOf(await service.get('/image/changing.png?w=5'))).toEqual(BLUE);
    await putSettled('changing.png', red);
    expect(await colourOf(await service.get('/image/changing.png?w=5'))).toEqual(RED);
  });

  it('that never stops changing is still served on every route', async () => {
    const service = await serviceForTest({ TRUESIZE_ORIGIN: folder });
    watchJobs(() => putFile(folder, 'restless.png', red));
    for (const send of [
      () => service.get('/image/restless.png?w=5'),
      () => service.get('/metadata?path=restless.png'),
      () => service.get('/analysis?path=restless.png'),
      () => service.get('/tiles/restless.png/marzipano.json'),
      () => service.upload('/resize?overlay=restless.png', blue),
    ]) {
      await putSettled('restless.png', red);
      await send().expect(200);
    }
  });

  it('is not read through a link that has since been put in its path', async () => {
    const origin = join(folder, 'origin');
    mkdirSync(origin);
    await putSettled('origin/inner/a.png', red);
    const service = await serviceForTest({ TRUESIZE_ORIGIN: origin });
    watchJobs((name) => {
      if (name !== 'transform') return;
      renameSync(join(origin, 'inner'), join(folder, 'outer'));
      symlinkSync(join(folder, 'outer'), join(origin, 'inner'));
    });
    expectProblem(await service.get('/image/inner/a.png?w=5'), 403, 'forbidden_source');
  });
});

describe.each([
  ['on disk', '100MB'],
  ['without a disk', '0'],
])('transfers %s', (_, disk) => {
  const environment = { TRUESIZE_INTAKE_MEMORY: '2MB', TRUESIZE_DISK: disk, TRUESIZE_SOURCE_CACHE_SIZE: '0' };
  const heldBy = async (service) =>
    (await metric(service, 'truesize_intake_memory_bytes')) +
    (await metric(service, 'truesize_intake_disk_bytes'));

  it('are all served when together they are many times their memory', async () => {
    const origin = await originForTest(({ url }, response) =>
      response.end(Buffer.concat([url.includes('red') ? red : blue, Buffer.from(url)])),
    );
    const service = await serviceForTest({ ...environment, TRUESIZE_ORIGIN: origin.url });
    const names = Array.from({ length: 30 }, (_, i) => `${i % 2 ? 'red' : 'blue'}-${i}`);
    const colours = await Promise.all(
      names.map((name) => service.get(`/image/${name}.png?w=5`).expect(200).then(colourOf)),
    );
    expect(colours).toEqual(names.map((_, i) => (i % 2 ? RED : BLUE)));
    expect(await heldBy(service)).toBe(0);
  });

  it('are not held up by an upload and a download that have stalled', async () => {
    const origin = await originForTest((_, response) =>
      response.writeHead(200, { 'content-length': 1e6 }).write(red),
    );
    const service = await serviceForTest({ ...environment, TRUESIZE_ORIGIN: origin.url });
    const download = service.get('/image/a.png').then(({ status }) => status);
    await vi.waitUntil(async () => (await heldBy(service)) === red.length, WAIT);
    const upload = connect(Number(new URL(service.url).port), '127.0.0.1');
    onTestFinished(() => upload.destroy());
    await once(upload, 'connect');
    upload.write(`POST /resize HTTP/1.1\r\nHost: a\r\nContent-Length: 1400000\r\n\r\n${'x'.repeat(1e6)}`);
    await vi.waitUntil(async () => (await heldBy(service)) === red.length + 1e6, WAIT);
    expect(await colourOf(await service.upload('/resize?w=5&c=png', blue))).toEqual(BLUE);
    // They lose their place only where others need it.
    if (disk === '0')
      expect([await download, await text(upload)]).toEqual([503, expect.stringMatching(/503.*too slowly/s)]);
    else expect(await metric(service, 'truesize_intake_disk_bytes')).toBe(red.length + 1e6);
    origin.close();
    await download;
  });
});

describe('a download that waits for memory', () => {
  it('does not have that counted against its time', async () => {
    const origin = await originForTest((_, response) => response.end(red));
    const service = await serviceForTest({
      TRUESIZE_ORIGIN: origin.url,
      TRUESIZE_INTAKE_MEMORY: '700kB',
      TRUESIZE_DISK: '0',
      TRUESIZE_FETCH_TIMEOUT: '1',
    });
    let waits = 1;
    watchJobs(() => waits-- > 0 && sleep(1300));
    const replies = await Promise.all([1, 2].map((n) => service.get(`/image/${n}.png?w=${n}`)));
    expect(replies.map(({ status }) => status)).toEqual([200, 200]);
  });
});
