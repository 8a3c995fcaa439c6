import { once } from 'node:events';
import { connect } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { flat, metric, serviceForTest } from '../support/cdn.ts';
import { expectProblem, startService } from '../support/service.ts';

const WAIT = { timeout: 60_000, interval: 20 };

/** Far more than the system buffers for a socket. */
const LARGE = 'GET /canvas?w=4000&h=3000&c=bmp HTTP/1.1\r\nHost: a\r\n\r\n';
const LARGE_BYTES = 4000 * 3000 * 3;

const uploadOf = (length, path = '/resize') =>
  `POST ${path} HTTP/1.1\r\nHost: a\r\nContent-Length: ${length}\r\n\r\nabc`;

/** A client that sends this, and reads nothing until it is told to. */
async function client({ url }, text) {
  const socket = connect(Number(new URL(url).port), '127.0.0.1').on('error', () => {});
  onTestFinished(() => socket.destroy());
  await once(socket, 'connect');
  socket.write(text);
  return socket;
}

const until = (service, gauge, value) =>
  vi.waitUntil(async () => value(await metric(service, `truesize_${gauge}_memory_bytes`)), WAIT);

const isReply = (bytes) => bytes >= LARGE_BYTES && bytes < 1.1 * LARGE_BYTES;

describe('uploads', () => {
  it('take turns when together they are larger than their memory', async () => {
    const service = await serviceForTest({ TRUESIZE_INTAKE_MEMORY: '4MB' });
    const file = Buffer.concat([await flat('red'), Buffer.alloc(2e6)]);
    const send = (_, i) =>
      i % 2 ? service.upload('/resize', file) : service.post('/resize').attach('file', file, 'a.png');
    const replies = await Promise.all(Array.from({ length: 8 }, send));
    expect(replies.map(({ status }) => status)).toEqual(Array(8).fill(200));
    expect(await metric(service, 'truesize_intake_memory_bytes')).toBe(0);
    expectProblem(await service.upload('/resize', Buffer.alloc(3.1e6)), 413, 'too_many_bytes', /3000000/);
  });

  it('hold only what they have sent, and nothing once they leave', async () => {
    const service = await serviceForTest({ TRUESIZE_INTAKE_MEMORY: '4MB' });
    const silent = await Promise.all([1, 2, 3].map(() => client(service, uploadOf(3e6))));
    await until(service, 'intake', (bytes) => bytes === 9);
    await service.resize(await flat('red'));
    for (const socket of silent) socket.destroy();
    await until(service, 'intake', (bytes) => bytes === 0);
  });

  it('time out, with one answer only', async () => {
    const service = await serviceForTest({ TRUESIZE_UPLOAD_TIMEOUT: '0.5', TRUESIZE_MAX_BYTES: '100' });
    const statuses = async (length) =>
      String(await buffer(await client(service, uploadOf(length)))).match(/HTTP\/1.1 \d+/g);
    expect(await Promise.all([statuses(10), statuses(1000)])).toEqual([['HTTP/1.1 408'], ['HTTP/1.1 413']]);
  });
});

describe('a reply that is not read', () => {
  it('counts against memory until its time is up', async () => {
    const service = await serviceForTest({ TRUESIZE_REPLY_TIMEOUT: '2' });
    await once(await client(service, LARGE), 'readable');
    expect(await metric(service, 'truesize_job_memory_bytes')).toSatisfy(isReply);
    await until(service, 'job', (bytes) => bytes === 0);
  });

  it('is let go with its connection, even from behind another', async () => {
    const service = await serviceForTest({});
    const socket = await client(service, LARGE + LARGE);
    await until(service, 'job', (bytes) => isReply(bytes / 2));
    socket.destroy();
    await until(service, 'job', (bytes) => bytes === 0);
  });

  it('turns others away once such replies fill their share', async () => {
    const service = await serviceForTest({ TRUESIZE_MEMORY: '200MB' });
    for (let i = 0; i < 2; i++) await once(await client(service, LARGE), 'readable');
    const refused = await service.get('/canvas?w=4000&h=3000&c=bmp&download');
    expectProblem(refused, 503, 'queue_full', /waiting to be read/);
    expect(refused.headers).not.toHaveProperty('content-disposition');
  });
});

describe('shutdown', () => {
  it('lets a slow reader finish, and gives up on clients that stay silent', async () => {
    const service = await startService({ TRUESIZE_UPLOAD_TIMEOUT: '3', TRUESIZE_WORKERS: '1' });
    const reader = await client(service, LARGE);
    await once(reader, 'readable');
    const [mute, uploader] = [await client(service, ''), await client(service, uploadOf(10))];
    await until(service, 'intake', (bytes) => bytes > 0);
    const closed = service.app.close();
    expect(await buffer(mute)).toHaveLength(0);
    expect(String(await buffer(uploader))).toMatch(/^HTTP\/1.1 408/);
    expect((await buffer(reader)).length).toBeGreaterThan(LARGE_BYTES);
    await closed;
  });
});
