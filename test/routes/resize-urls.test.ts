import { brotliCompressSync, gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { toSharp, waves } from '../support/images.ts';
import { useOrigin } from '../support/origin.ts';
import { freePort } from '../support/process.ts';
import { expectProblem, useService } from '../support/service.ts';

const photo = await toSharp(waves(60, 40)).png().toBuffer();
const oversized = Buffer.concat([photo, Buffer.alloc(200_000)]);

const ANSWERS = {
  photo: (response) => response.end(photo),
  gzip: (response) => response.setHeader('content-encoding', 'gzip').end(gzipSync(photo)),
  brotli: (response) => response.setHeader('content-encoding', 'br').end(brotliCompressSync(photo)),
  hops: (response, left) =>
    response.writeHead(302, { location: left > 1 ? `/hops/${left - 1}` : '../photo' }).end(),
  to: (response, location) => response.writeHead(307, { location }).end('moved'),
  status: (response, status) => response.writeHead(Number(status)).end('no'),
  html: (response) => response.setHeader('content-type', 'image/png').end('<html>Sign in</html>'),
  large: (response) => response.end(oversized),
  chunked: (response) => response.write(oversized),
  bomb: (response) => response.setHeader('content-encoding', 'gzip').end(gzipSync(oversized)),
  badGzip: (response) => response.setHeader('content-encoding', 'gzip').end(photo),
  reset: (response) => response.socket.resetAndDestroy(),
  short: (response) => response.setHeader('content-length', 50_000).write(photo, () => response.destroy()),
  silent: () => {},
  stalled: (response) => response.write(photo.subarray(0, 50)),
};

function answer(request, response) {
  const [, name, argument = ''] = request.url.split('/');
  ANSWERS[name](response, decodeURIComponent(argument));
}

const origin = useOrigin(answer);
const other = useOrigin(answer);
const fetched = (service, url) => service.get('/resize').query({ url, w: 30 });
const redirectTo = (url) => `to/${encodeURIComponent(url)}`;

describe('with private addresses allowed', () => {
  const service = useService({ TRUESIZE_ALLOW_PRIVATE_URLS: '1', TRUESIZE_MAX_BYTES: '100000' });

  it.each(['photo', 'gzip', 'brotli', 'hops/5'])('fetches /%s', async (path) => {
    await fetched(service, `${origin.url}/${path}`).expect(200).expect('x-image-height', '20');
  });

  it.each([
    ['hops/6', 502, 'source_failed'],
    [redirectTo('file:///photo'), 502, 'source_failed'],
    ['status/404', 404, 'not_found'],
    ['status/403', 403, 'source_denied'],
    ['status/500', 502, 'source_failed'],
    ['html', 415, 'unknown_format'],
    ['large', 413, 'too_many_bytes'],
    ['chunked', 413, 'too_many_bytes'],
    ['bomb', 413, 'too_many_bytes'],
    ['badGzip', 502, 'source_failed'],
    ['reset', 502, 'source_failed'],
    ['short', 502, 'source_failed'],
  ])('answers /%s with %i', async (path, status, code) => {
    expectProblem(await fetched(service, `${origin.url}/${path}`), status, code);
  });

  it('answers a closed port with 502', async () => {
    expectProblem(
      await fetched(service, `http://127.0.0.1:${await freePort()}/`),
      502,
      'source_failed',
      /ECONNREFUSED/,
    );
  });

  it.each(['file:///photo.png', 'photo.png'])('refuses the URL %s', async (url) => {
    expectProblem(await fetched(service, url), 400, 'invalid_parameter', /http/);
  });

  it("sends a URL's credentials to its own host alone", async () => {
    await fetched(
      service,
      `http://ann:p%40ss@127.0.0.1:${origin.port}/${redirectTo(`${other.url}/photo`)}`,
    ).expect(200);
    expect(origin.requests.at(-1).headers.authorization).toBe(`Basic ${btoa('ann:p@ss')}`);
    expect(other.requests.at(-1).headers.authorization).toBeUndefined();
  });
});

describe('with a short time limit', () => {
  const service = useService({ TRUESIZE_ALLOW_PRIVATE_URLS: '1', TRUESIZE_FETCH_TIMEOUT: '0.2' });

  it.each(['silent', 'stalled'])('gives up on /%s', async (path) => {
    expectProblem(await fetched(service, `${origin.url}/${path}`), 504, 'source_timeout');
  });
});

describe('with a host list', () => {
  const service = useService(() => ({
    TRUESIZE_ALLOW_PRIVATE_URLS: '1',
    TRUESIZE_ALLOWED_HOSTS: `127.0.0.1:${origin.port}`,
  }));

  it('holds redirects to it too', async () => {
    const before = other.requests.length;
    await fetched(service, `${origin.url}/photo`).expect(200);
    expectProblem(await fetched(service, `${other.url}/photo`), 403, 'forbidden_source');
    expectProblem(
      await fetched(service, `${origin.url}/${redirectTo(`${other.url}/photo`)}`),
      403,
      'forbidden_source',
    );
    expect(other.requests).toHaveLength(before);
  });
});

describe('by default', () => {
  const service = useService();

  it.each(['127.0.0.1', 'localhost', '2130706433', '0x7f.1', '[::ffff:127.0.0.1]'])(
    'never reaches %s',
    async (host) => {
      const before = origin.requests.length;
      expectProblem(await fetched(service, `http://${host}:${origin.port}/photo`), 403, 'forbidden_source');
      expect(origin.requests).toHaveLength(before);
    },
  );
});
