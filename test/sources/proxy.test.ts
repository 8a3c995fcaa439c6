import { connect } from 'node:net';
import { describe, expect, it, onTestFinished } from 'vitest';
import { loadConfig } from '../../src/config.ts';
import { HttpClient } from '../../src/sources/client.ts';
import { proxyFor } from '../../src/sources/proxy.ts';
import { colourOf, flat, RED, serviceForTest } from '../support/cdn.ts';
import { originForTest } from '../support/origin.ts';
import { expectProblem } from '../support/service.ts';

const red = await flat('red');
const { signal } = new AbortController();

/** It answers plain requests itself, and tunnels to `target` whatever it is asked for. */
async function proxyTo(target) {
  const proxy = await originForTest((_, response) => response.end(red));
  proxy.server.on('connect', (request, socket) => {
    proxy.requests.push(request);
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    socket
      .on('error', () => {})
      .pipe(connect(target.port, '127.0.0.1').on('error', () => {}))
      .pipe(socket);
  });
  return { ...proxy, asked: () => proxy.requests.map(({ method, url }) => `${method} ${url}`) };
}

describe('an outbound proxy', () => {
  it.each([
    ['example.com', 'http://example.com', true],
    ['example.com', 'http://img.example.com', true],
    ['.example.com', 'http://img.example.com', true],
    ['example.com', 'http://badexample.com', false],
    ['example.com:8080', 'http://example.com', false],
    ['EXAMPLE.com:443', 'https://example.com', true],
    ['10.0.0.0/8', 'http://10.1.2.3:9000', true],
    ['10.0.0.0/8', 'http://[::1]', false],
    ['::1', 'http://[::1]:9000', true],
    ['*', 'https://example.org', true],
  ])('with NO_PROXY=%s, is passed by for %s: %s', (entry, url, direct) => {
    const proxy = new URL('http://proxy');
    expect(proxyFor(new URL(url), { http: proxy, https: proxy, exceptions: [entry] })).toBe(
      direct ? undefined : proxy,
    );
  });

  it('of another kind is only a warning', () => {
    expect(loadConfig({ http_proxy: 'socks5://proxy' }).warnings).toEqual([
      expect.stringMatching(/HTTP_PROXY is ignored/),
    ]);
  });

  it('fetches from the origin with its own credentials, and is not asked for what the guard refuses', async () => {
    const origin = await originForTest((_, response) => response.end(red));
    const proxy = await proxyTo(origin);
    const service = await serviceForTest({
      TRUESIZE_ORIGIN: origin.url,
      http_proxy: `u:p@127.0.0.1:${proxy.port}`,
    });
    expect(await colourOf(await service.get('/image/a.png'))).toEqual(RED);
    for (const host of ['127.0.0.1', 'localhost'])
      expectProblem(
        await service.get(`/resize?url=http://${host}:${origin.port}/a.png`),
        403,
        'forbidden_source',
      );
    expect([proxy.asked(), origin.requests]).toEqual([[`GET ${origin.url}/a.png`], []]);
    expect(proxy.requests[0].headers['proxy-authorization']).toBe(`Basic ${btoa('u:p')}`);
  });

  // The headers are those that curl sends for the same addresses.
  it.each([
    ['token', 'token:'],
    [':secret', ':secret'],
    ['a%40b:100%', 'a@b:100%'],
  ])('with %s before its host is sent those credentials', async (typed, sent) => {
    const origin = await originForTest((_, response) => response.end(red));
    const proxy = await proxyTo(origin);
    const http = new URL(`http://${typed}@127.0.0.1:${proxy.port}`);
    for (const guard of [undefined, { allows: () => true, timeoutMs: 20_000 }]) {
      const client = new HttpClient({ guard, proxies: { http, exceptions: [] } });
      onTestFinished(() => client.close());
      await (await client.send(new URL(origin.url), { signal })).body.dump();
    }
    expect(proxy.requests.map(({ method, headers }) => [method, headers['proxy-authorization']])).toEqual(
      ['GET', 'CONNECT'].map((method) => [method, `Basic ${btoa(sent)}`]),
    );
  });

  it.each([
    ['http', 407, /proxy answered with status 407.*HTTP_PROXY/],
    ['https', 407, /proxy answered with status 407.*HTTPS_PROXY/],
    ['https', 403, /proxy answered with status 403/],
  ])('that refuses an %s request with %i is named as the cause', async (scheme, status, detail) => {
    const proxy = await originForTest((_, response) => response.writeHead(status).end('<p>Log in'));
    proxy.server.on('connect', (_, socket) =>
      socket.end(`HTTP/1.1 ${status} No\r\nContent-Length: 0\r\n\r\n`),
    );
    const service = await serviceForTest({
      TRUESIZE_ORIGIN: `${scheme}://127.0.0.1:${proxy.port}`,
      [`${scheme}_proxy`]: proxy.url,
    });
    for (const name of ['a', 'b'])
      expectProblem(await service.get(`/image/${name}`), 502, 'source_failed', detail);
  });

  it('is given the address that the guard has checked, and never the name', async () => {
    const origin = await originForTest((_, response) => response.end('x'));
    const proxy = await proxyTo(origin);
    const client = new HttpClient({
      guard: { allows: (address) => address === '127.0.0.1', timeoutMs: 20_000 },
      proxies: { http: new URL(proxy.url), exceptions: [] },
    });
    onTestFinished(() => client.close());
    const { body } = await client.send(new URL(`http://localhost:${origin.port}/a`), { signal });
    expect([await body.text(), proxy.asked()]).toEqual(['x', [`CONNECT 127.0.0.1:${origin.port}`]]);
    expect(origin.requests[0].headers.host).toBe(`localhost:${origin.port}`);
  });
});
