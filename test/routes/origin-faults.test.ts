import { brotliCompressSync, gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { BLUE, colourOf, flat, metric, RED } from '../support/cdn.ts';
import { useOrigin } from '../support/origin.ts';
import { expectProblem, useService } from '../support/service.ts';

const [red, blue] = [await flat('red'), await flat('blue')];

const ranged = (range, body) => (response) =>
  response.writeHead(206, { 'content-range': `bytes ${range}`, 'content-length': body.length }).end(body);

describe('an origin', () => {
  let [closings, weak] = [1, red];
  const answers = {
    '/red': (response) => response.end(red),
    '/closes-once': (response) => (closings-- > 0 ? response.destroy() : response.end(red)),
    '/resets': (response) => response.socket.resetAndDestroy(),
    '/promises-more': (response) =>
      response.writeHead(200, { 'content-length': red.length + 9 }).write(red, () => response.destroy()),
    '/promises-less': (response) =>
      response.socket.end(Buffer.concat([Buffer.from('HTTP/1.1 200 OK\r\nContent-Length: 50\r\n\r\n'), red])),
    '/page': (response) =>
      response.writeHead(200, { 'content-type': 'image/png' }).end('<!doctype html><p>Log in'),
    '/twice-coded': (response) =>
      response.writeHead(200, { 'content-encoding': 'gzip, br' }).end(brotliCompressSync(gzipSync(red))),
    '/zstd': (response) => response.writeHead(200, { 'content-encoding': 'zstd' }).end('x'),
    '/moved': (response) =>
      response.socket.end('HTTP/1.1 302 Found\r\nLocation: /é\r\nConnection: close\r\n\r\n'),
    '/%C3%A9': (response) => response.end(red),
    '/whole-range': ranged(`0-${red.length - 1}/${red.length}`, red),
    '/open-range': ranged(`0-${red.length - 1}/*`, red),
    '/first-part': ranged(`0-99/${red.length}`, red.subarray(0, 100)),
    '/last-part': ranged(`1-${red.length - 1}/${red.length}`, red.subarray(1)),
    '/short-range': ranged(`0-${red.length - 1}/${red.length}`, red.subarray(0, 100)),
    '/locked': (response) => response.writeHead(401, { 'www-authenticate': 'Basic' }).end(),
    '/weak': (response) => response.writeHead(200, { etag: 'W/"1"' }).end(weak),
  };
  const origin = useOrigin(({ url }, response) => (answers[url] ?? answers['/page'])(response));
  const service = useService(() => ({ TRUESIZE_ORIGIN: origin.url }));

  it.each(['closes-once', 'twice-coded', 'moved', 'whole-range', 'open-range'])(
    'is read at /%s',
    async (path) => {
      expect(await colourOf(await service.get(`/image/${path}`))).toEqual(RED);
    },
  );

  it.each([
    ['resets', [502]],
    ['promises-more', [502]],
    // The surplus may arrive with the body, or after it has been taken for whole.
    ['promises-less', [422, 502]],
    ['zstd', [502]],
    ['first-part', [502]],
    ['last-part', [502]],
    ['short-range', [502]],
    ['page', [415]],
  ])('that fails at /%s gives %j, and keeps no memory', async (path, statuses) => {
    expect(statuses).toContain((await service.get(`/image/${path}`)).status);
    expect(await metric(service, 'truesize_intake_memory_bytes')).toBe(0);
  });

  it('that refuses our credentials gives a 403 that an operator can tell from any other', async () => {
    expectProblem(await service.get('/image/locked'), 403, 'source_denied', /status 401.*credentials/);
    expect(await metric(service, 'truesize_errors_total{code="source_denied"}')).toBe(1);
  });

  it('that sends new bytes under the same weak ETag is believed', async () => {
    await service.get('/image/weak');
    weak = blue;
    expect(await colourOf(await service.get('/image/weak'))).toEqual(BLUE);
  });

  it('is held to If-Match, which compares strongly', async () => {
    const { etag } = (await service.get('/image/red')).headers;
    const asking = (tags) => service.get('/image/red').set('if-match', tags);
    expect([(await asking(`"x", ${etag}`)).status, (await asking('*')).status]).toEqual([200, 200]);
    expectProblem(await asking(`W/${etag}`), 412, 'precondition_failed');
  });
});
