import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { symlinkSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { BLUE, colourOf, flat, putFile, RED, serviceForTest, useS3 } from '../support/cdn.ts';
import { useOrigin } from '../support/origin.ts';
import { expectProblem, useService } from '../support/service.ts';
import { scratchFolder } from '../support/tools.ts';

const [red, blue] = await Promise.all([flat('red'), flat('blue')]);
const LIMIT = { TRUESIZE_MAX_BYTES: '20k' };
const encoded = (path) => path.split('/').map(encodeURIComponent).join('/');

const scratch = scratchFolder();
const folder = join(scratch, 'images');
putFile(folder, 'a.png', red);

const s3 = useS3();
const elsewhere = useOrigin((_, response) => response.end(blue));
const files = new Map();
const web = useOrigin((request, response) => {
  const { pathname } = new URL(request.url, 'http://host');
  if (pathname === '/base/away.png')
    return response.writeHead(302, { location: `${elsewhere.url}/a.png` }).end();
  if (pathname === '/base/moved.png') return response.writeHead(301, { location: 'a.png' }).end();
  if (pathname === '/base/reset.png') return request.socket.destroy();
  const file = files.get(decodeURIComponent(pathname));
  if (!file) return response.writeHead(404).end();
  const etag = `"${createHash('md5').update(file).digest('hex')}"`;
  response.writeHead(request.headers['if-none-match'] === etag ? 304 : 200, { etag }).end(file);
});

/** Clients tidy dot segments away before they send a path. */
const statusOfExactPath = (service, path) =>
  new Promise((resolve) => get(service.url, { path }, (response) => resolve(response.resume().statusCode)));

const ORIGINS = {
  folder: {
    environment: () => ({ TRUESIZE_ORIGIN: folder }),
    put: (path, bytes) => putFile(folder, path, bytes),
  },
  web: {
    environment: () => ({ TRUESIZE_ORIGIN: `http://user:p%40ss@127.0.0.1:${web.port}/base?token=1` }),
    put: (path, bytes) => files.set(`/base/${path}`, bytes),
  },
  bucket: {
    environment: () => ({ TRUESIZE_ORIGIN: 's3://images/my photos', ...s3.environment }),
    put: (path, bytes) => s3.put(`images/my photos/${path}`, bytes),
  },
};

describe.each(Object.entries(ORIGINS))('a %s origin', (kind, { environment, put }) => {
  const service = useService(() => ({ ...environment(), ...LIMIT }));
  beforeAll(() => put('a.png', red));

  it("resizes in the source's own format", async () => {
    const response = await service.get('/image/a.png?w=10');
    expect(response.headers).toMatchObject({ 'content-type': 'image/png', 'x-image-height': '5' });
    expect(await colourOf(response)).toEqual(RED);
  });

  it.each([
    'a b.png',
    'a+b.png',
    '100%.png',
    'a%20b.png',
    '#1?.png',
    'été/ß (1)&.png',
    '%2e%2e/x.png',
    'a..b.png',
  ])('decodes %s exactly once', async (name) => {
    const width = 1 + (Buffer.from(name).reduce((sum, byte) => sum + byte) % 200);
    await put(name, await flat('red', width, 2));
    expect((await service.get(`/image/${encoded(name)}`)).headers['x-image-width']).toBe(String(width));
    expect((await service.get(`/metadata?path=${encodeURIComponent(name)}`)).body.width).toBe(width);
  });

  it.each([
    ['été/한글 é.png'.normalize('NFD'), 'NFC'],
    [`noël/${'café.png'.normalize('NFD')}`, 'NFC'],
    ['Åsa/ü.png'.normalize('NFC'), 'NFD'],
  ])('finds %s when its accents are asked for in %s', async (name, form) => {
    await put(name, blue);
    expect(await colourOf(await service.get(`/image/${encoded(name.normalize(form))}`))).toEqual(BLUE);
  });

  it('takes a plus in a path for a plus', async () => {
    await put('c+d.png', red);
    expect((await service.get('/image/c+d.png')).status).toBe(200);
  });

  it('notices a change that keeps the size', async () => {
    await put('changing.png', red);
    const before = await service.get('/image/changing.png');
    await put('changing.png', blue);
    const after = await service.get('/image/changing.png').set('if-none-match', before.headers.etag);
    expect(await colourOf(after)).toEqual(BLUE);
    expect(after.headers.etag).not.toBe(before.headers.etag);
  });

  it('reads an overlay too, and notices when only that changes', async () => {
    await put('mark.png', await flat('blue', 40, 20));
    expect(await colourOf(await service.get('/image/a.png?overlay=mark.png'))).toEqual(BLUE);
    await put('mark.png', await flat('lime', 40, 20));
    expect(await colourOf(await service.get('/image/a.png?overlay=mark.png'))).toEqual([0, 255, 0]);
    expect(await colourOf(await service.upload('/resize?c=png&overlay=mark.png', red))).toEqual([0, 255, 0]);
  });

  it('refuses what is missing, too large or no image', async () => {
    await put('large.png', Buffer.alloc(30_000));
    await put('text.png', Buffer.from('<html>hello</html>'));
    expectProblem(await service.get('/image/none.png'), 404, 'not_found');
    expectProblem(await service.get('/image/'), 404, 'not_found');
    expectProblem(await service.get('/image/large.png'), 413, 'too_many_bytes');
    expectProblem(await service.get('/image/a.png?overlay=large.png'), 413, 'too_many_bytes');
    expectProblem(await service.get('/image/text.png'), 415, 'unknown_format');
    expectProblem(await service.get('/image/a%00.png'), 400, 'invalid_parameter');
    expectProblem(await service.get('/image/100%.png'), 400, 'bad_request', /%25/);
  });

  it.each(['../a.png', 'x/../../a.png', '%2e%2e/a.png', '..%2Fa.png', '..%5Ca.png'])(
    'refuses %s',
    async (path) => {
      expect(await statusOfExactPath(service, `/image/${path}`)).toBe(403);
      expectProblem(await service.get(`/metadata?path=${path}`), 403, 'forbidden_source');
      expectProblem(await service.get(`/image/a.png?overlay=${path}`), 403, 'forbidden_source');
    },
  );

  if (kind === 'folder') {
    it('follows only those links that stay inside', async () => {
      putFile(scratch, 'images-private/secret.png', blue);
      symlinkSync('a.png', join(folder, 'inside.png'));
      symlinkSync('../images-private/secret.png', join(folder, 'outside.png'));
      symlinkSync('../images-private/none.png', join(folder, 'dangling.png'));
      symlinkSync('../images-private', join(folder, 'door'));
      expect(await colourOf(await service.get('/image/inside.png'))).toEqual(RED);
      for (const path of [
        'outside.png',
        'door/secret.png',
        'door/none.png',
        'door/a/b.png',
        'dangling.png',
      ]) {
        const response = await service.get(`/image/${path}`);
        expectProblem(response, 403, 'forbidden_source');
        expect(response.body.detail).not.toContain(scratch);
      }
    });

    it('finds no image in a folder, a pipe, a loop of links or an absolute path', async () => {
      putFile(folder, 'sub/a.png', red);
      execFileSync('mkfifo', [join(folder, 'pipe')]);
      symlinkSync('loop', join(folder, 'loop'));
      for (const path of ['sub', 'pipe', 'loop', 'a.png/b', 'x'.repeat(300), join(folder, 'a.png')])
        expectProblem(await service.get(`/image/${path}`), 404, 'not_found');
    });

    it('draws an SVG, and never passes it on', async () => {
      put('a.svg', '<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"><script>1</script></svg>');
      for (const path of ['/image/a.svg', '/image/a.svg?c=auto', '/imgproxy/_/plain/local:///a.svg'])
        expect((await service.get(path).set('accept', 'image/svg+xml')).headers['content-type']).toBe(
          'image/png',
        );
    });
  }

  if (kind === 'web') {
    it("sends the base's credentials and query", async () => {
      await service.get('/image/a.png');
      const { url, headers } = web.requests.at(-1);
      expect([url, headers.authorization]).toEqual(['/base/a.png?token=1', `Basic ${btoa('user:p@ss')}`]);
    });

    it('may be private itself, which opens no other private address', async () => {
      expect((await service.get('/image/moved.png')).status).toBe(200);
      expectProblem(await service.get('/image/away.png'), 403, 'forbidden_source');
      expectProblem(await service.get(`/resize?url=${web.url}/base/a.png`), 403, 'forbidden_source');
      expectProblem(
        await service.get(`/image/a.png?overlay=${elsewhere.url}/a.png`),
        403,
        'forbidden_source',
      );
      expect(elsewhere.requests).toEqual([]);
    });

    it('keeps its address out of errors', async () => {
      const response = await service.get('/image/reset.png');
      expectProblem(response, 502, 'source_failed');
      expect(response.body.detail).not.toContain('127.0.0.1');
    });
  }

  if (kind === 'bucket') {
    it("gives imgproxy's s3:// sources only from under its prefix", async () => {
      await s3.put('images/other.png', red);
      const status = async (source) => (await service.get(`/imgproxy/_/plain/${source}`)).status;
      expect(await status('s3://images/my%20photos/a.png')).toBe(200);
      expect(await status('s3://images/other.png')).toBe(403);
      expect(await status('s3://results/my%20photos/a.png')).toBe(403);
    });

    it('tells a wrong key or bucket from a missing image', async () => {
      const wrongKey = await serviceForTest({ ...environment(), AWS_ACCESS_KEY_ID: 'WRONG' });
      expectProblem(await wrongKey.get('/image/a.png'), 403, 'source_denied', /InvalidAccessKeyId/);
      const wrongBucket = await serviceForTest({ ...environment(), TRUESIZE_ORIGIN: 's3://absent' });
      expectProblem(await wrongBucket.get('/image/a.png'), 502, 'source_failed', /NoSuchBucket/);
    });
  }
});

describe('with no origin', () => {
  const service = useService();

  it('says which variable is missing', async () => {
    expectProblem(await service.get('/image/a.png'), 404, 'not_found', /TRUESIZE_ORIGIN/);
    expectProblem(await service.get('/metadata?path=a.png'), 404, 'not_found', /TRUESIZE_ORIGIN/);
  });

  it('takes one source, and only GET', async () => {
    expectProblem(await service.upload('/resize?path=a.png', red), 400, 'invalid_parameter', /not both/);
    expectProblem(await service.post('/image/a.png'), 405, 'method_not_allowed');
  });
});
