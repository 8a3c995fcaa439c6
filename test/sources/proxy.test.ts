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
