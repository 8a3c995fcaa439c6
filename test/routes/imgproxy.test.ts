import { generateImageUrl } from '@imgproxy/imgproxy-node';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { colourOf, flat, putFile, RED, serviceForTest } from '../support/cdn.ts';
import { decoded, maxDifference, noise, painted, pixelAt, toSharp } from '../support/images.ts';
import { useOrigin } from '../support/origin.ts';
import { expectProblem, useService } from '../support/service.ts';
import { scratchFolder } from '../support/tools.ts';

/** 200 by 100. Red is a pixel's x and green its y, so a result shows where it came from. */
const map = await toSharp(painted(200, 100, 3, 'uint8', (x, y, c) => [x, y, 0][c] / 255))
  .png()
  .toBuffer();
const folder = scratchFolder();
putFile(folder, 'map.png', map);
putFile(folder, '50% é@#.png', map);
putFile(
  folder,
  'noise.jpg',
  await toSharp(noise(64, 32))
    .withExif({ IFD0: { Make: 'Maker' } })
    .jpeg()
    .toBuffer(),
);
putFile(folder, 'turned.jpg', await sharp(map).withMetadata({ orientation: 6 }).jpeg().toBuffer());
putFile(
  folder,
  'clear.png',
  await toSharp(painted(8, 8, 4, 'uint8', () => 0))
    .png()
    .toBuffer(),
);
const spot = { input: await flat('red', 20, 20), left: 260, top: 20 };
putFile(
  folder,
  'spot.png',
  await sharp(await flat('grey', 300, 60))
    .composite([spot])
    .removeAlpha()
    .png()
    .toBuffer(),
);

const origin = useOrigin((_, response) => response.end(map));
const service = useService({
  TRUESIZE_ORIGIN: folder,
  TRUESIZE_ALLOW_PRIVATE_URLS: 'true',
  TRUESIZE_PRESETS: 'square:w=10&h=10&fit=cover;narrow:w=20',
  IMGPROXY_PRESETS: 'small=rs:fill:30:30,tiny=pr:small:tiny/w:6',
});

const ask = (options, file = 'map.png') => service.get(`/imgproxy/_/${options}/plain/local:///${file}`);
const sizeOf = ({ headers, body }) =>
  body.detail ?? `${headers['x-image-width']}x${headers['x-image-height']}`;

describe('sizes', () => {
  it.each([
    ['', '200x100'],
    ['w:50', '50x25'],
    ['w:50/z:2', '100x50'],
    ['z:0.5:0.2', '100x20'],
    ['h:10/mw:100', '100x10'],
    ['min-height:300', '600x300'],
    ['rs:fit:300:300/exar:1', '200x200'],
    ['rs:fit:50:80/extend_ar:1:no', '50x80'],
    ['w:50/pd:1:2', '54x27'],
    ['w:50/pd:1::3/dpr:2', '104x58'],
    ['w:50/rot:90/pd:1:0:0', '50x101'],
    ['w:600/el:1/f:ico', '256x128'],
    ['width:0/height:50', '100x50'],
    ['s:50:50', '50x25'],
    ['size::20', '40x20'],
    ['rs:fit:400:400', '200x100'],
    ['resize:fit:400:400:1', '400x200'],
    ['w:400/enlarge:true', '400x200'],
    ['w:400/el:f', '200x100'],
    ['rs:fill:50:50', '50x50'],
    ['rs:fill:150:150', '150x100'],
    ['rs:fill:50:0', '50x25'],
    ['rs:fill-down:150:150', '100x100'],
    ['rs:force:50:50', '50x50'],
    ['resizing_type:force/w:50', '50x100'],
    ['rs:force:400:50', '200x25'],
    ['rt:auto/s:60:50', '60x50'],
    ['rt:auto/s:50:60', '50x25'],
    ['w:50/dpr:2', '100x50'],
    ['rs:fill:80:80/dpr:2', '100x100'],
    ['dpr:2/el:1', '400x200'],
    ['rs:fit:300:300:0:1', '300x300'],
    ['rs:fit:300:300:0:1/dpr:2', '300x300'],
    ['w:300/extend:1', '300x100'],
    ['rot:90/w:50', '50x100'],
    ['rotate:-90/rs:fill:30:40', '30x40'],
    ['c:0.5:0', '100x100'],
    ['crop:500:40/w:100', '100x20'],
    ['w:10/w:20', '20x10'],
    ['w%3A20/cb:x/cachebuster:y/q:0/mb:0/exp:0', '20x10'],
    ['pr:small', '30x30'],
    ['w:5/preset:tiny/h:7', '6x7'],
    ['pr:square', '10x10'],
    ['pr:narrow/h:5/rt:force', '20x5'],
    ['pr:narrow/w:0', '200x100'],
  ])('%s gives %s', async (options, size) => {
    expect(sizeOf(await ask(options))).toBe(size);
  });
});

describe('places', () => {
  it.each([
    ['c:40:20', [80, 40]],
    ['c:40:20:nowe', [0, 0]],
    ['c:40:20:nowe:7:9', [7, 9]],
    ['c:40:20:soea:7:9', [153, 71]],
    ['c:40:20:ce:-10:0.1', [70, 50]],
    ['c:40:20:we:500:0', [160, 40]],
    ['c:40:20:fp:0.25:0.3', [30, 20]],
    ['gravity:so/c:40:20', [80, 80]],
    ['g:so/c:40:20:no', [80, 0]],
    ['rs:fill:100:100/g:ea', [100, 0]],
    ['rs:fill:50:50/dpr:2/g:we:10:0', [20, 0]],
    ['rs:fill:20:40/c:100:40:soea/g:we', [100, 60]],
    ['rot:90/c:20:40:nowe:3:5', [5, 96]],
    ['rot:180/c:20:40:nowe:3:5', [196, 94]],
    ['rot:270/rs:fill:100:100/g:so', [99, 0]],
  ])('%s starts at the pixel %j', async (options, start) => {
    expect(await colourOf(await ask(options))).toEqual([...start, 0]);
  });

  it('finds the striking part with sm, turned or not', async () => {
    for (const options of [
      'rs:fill:60:60/g:sm',
      'rs:fill:60:60/g:sm/rot:90',
      'c:60:60:sm/rot:270',
      'c:200:60:ea/rs:fill:60:60/g:sm',
    ]) {
      const { data } = await decoded((await ask(options, 'spot.png')).body);
      expect(data.filter((sample) => sample === 255).length, options).toBeGreaterThan(200);
    }
  });

  it('extends with transparency, with a background, or with white in a JPEG', async () => {
    const clear = await decoded((await ask('s:100:120/rot:90/ex:1:nowe:4:0')).body);
    expect([3, 4, 63, 64].map((x) => pixelAt(clear, x, 0)[3])).toEqual([0, 255, 255, 0]);
    expect(await colourOf(await ask('s:100:100:0:1/bg:255:0:0'))).toEqual(RED);
    const jpeg = await ask('s:200:200/ex:t', 'noise.jpg');
    expect([jpeg.type, await colourOf(jpeg)]).toEqual(['image/jpeg', [255, 255, 255]]);
  });
});

describe('the other options', () => {
  it.each([
    ['w:32', 'w=32&q=80'],
    ['quality:30/bl:2', 'q=30&blur=2'],
    ['sh:1/format:webp', 'q=79&sharpen=1&c=webp'],
    ['fq:jpg:20:webp:30', 'q=20'],
    ['fq:jpeg:20/q:40', 'q=40'],
    ['pix:4/fl:1:1/eth:1', 'q=80&pixelate=4&flip=hv'],
    ['sharpen:1/blur:1/ext:png', 'sharpen=1&blur=1&c=png'],
    ['max_bytes:1200', 'q=80&maxBytes=1200'],
    ['mb:1', 'q=10'],
  ])('%s is our %s', async (options, query) => {
    const [theirs, ours] = [await ask(options, 'noise.jpg'), await service.get(`/image/noise.jpg?${query}`)];
    expect(theirs.type).toBe(ours.type);
    expect(maxDifference((await decoded(theirs.body)).data, (await decoded(ours.body)).data)).toBe(0);
  });

  it('flattens onto a background even where there is alpha', async () => {
    expect(await colourOf(await ask('background:f00', 'clear.png'))).toEqual(RED);
    expect((await colourOf(await ask('bg:f00/bg:', 'clear.png')))[3]).toBe(0);
  });

  it('strips metadata and follows the orientation unless told not to', async () => {
    expect((await ask('', 'noise.jpg')).body.includes('Maker')).toBe(false);
    expect((await ask('strip_metadata:0', 'noise.jpg')).body.includes('Maker')).toBe(true);
    expect(sizeOf(await ask('ar:1', 'turned.jpg'))).toBe('100x200');
    const asStored = await sharp((await ask('auto_rotate:0/sm:0', 'turned.jpg')).body).metadata();
    expect([asStored.width, asStored.orientation ?? 1]).toEqual([200, 1]);
  });

  it('names the file, and expires', async () => {
    const disposition = async (options) => (await ask(options)).headers['content-disposition'];
    expect(await disposition('fn:my.pic.png/f:jpg')).toBe('inline; filename=my.pic.png.jpg');
    expect(await disposition('fn:a%20b/att:1')).toBe('attachment; filename="a b.png"');
    expect(await disposition('filename:YS9i:1/f:jpg/return_attachment:0')).toBe('inline; filename=a_b.jpg');
    expectProblem(await ask('exp:1000'), 403, 'expired');
    const { headers } = await ask(`expires:${Math.floor(Date.now() / 1000) + 99}`);
    expect(headers['cache-control']).toMatch(/max-age=\d\d?,/);
  });

  it.each([
    ['wmt:YQ', 'unknown_parameter', /"wmt" is not supported/],
    ['msr:1', 'invalid_parameter', /IMGPROXY_ALLOW_SECURITY_OPTIONS/],
    ['fq:webp', 'invalid_parameter', /quality for webp/],
    ['rt:cover', 'invalid_parameter', /fill-down/],
    ['w:-1', 'invalid_parameter', /width/],
    ['w:1:2', 'invalid_parameter', /at most 1/],
    ['rot:45', 'invalid_parameter', /multiple of 90/],
    ['g:obj:cat', 'invalid_parameter', /"cat"/],
    ['g:fp:2:0', 'invalid_parameter', /focus/],
    ['ex:1:sm', 'invalid_parameter', /sm/],
    ['bg:1:2', 'invalid_parameter', /R:G:B/],
    ['f:svg', 'invalid_parameter', /svg already/],
    ['pr:none', 'invalid_parameter', /small, tiny, square/],
  ])('refuses %s', async (options, code, detail) => {
    expectProblem(await ask(options), 400, code, detail);
  });
});

describe('sources', () => {
  const base64 = (text) => Buffer.from(text).toString('base64url');

  it('may be plain or base64url, split or not, with or without a format', async () => {
    const url = `${origin.url}/a%20b.png?c=d`;
    for (const [source, type] of [
      [`plain/${encodeURIComponent(url)}@webp`, 'image/webp'],
      [`plain/${url.replace('%', '%25').replace('?', '%3F').replace('//', '/')}`, 'image/png'],
      [`f:png/${base64(url).replace(/.{8}(?!$)/g, '$&/')}.jpg`, 'image/jpeg'],
    ]) {
      expect((await service.get(`/imgproxy/insecure/${source}`)).type).toBe(type);
      expect(origin.requests.at(-1).url).toBe('/a%20b.png?c=d');
    }
    for (const source of [
      base64('local:///50% é@#.png'),
      'plain/local:///50%25%20%C3%A9%40%23.png',
      'plain/map.png',
    ])
      expect(sizeOf(await service.get(`/imgproxy/_/${source}`))).toBe('200x100');
  });

  it.each([
    '',
    '_',
    '_/w:1',
    '_/w:1/plain/',
    'w:1/plain/map.png',
    '_/enc/abcd',
    '_/map.png.png',
    '_/plain/a@b@c',
  ])('refuses /imgproxy/%s', async (path) =>
    expectProblem(await service.get(`/imgproxy/${path}`), 400, 'bad_request'),
  );

  it('cannot leave the origin', async () => {
    expectProblem(await service.get(`/imgproxy/_/${base64('local:///../a.png')}`), 403, 'forbidden_source');
    expectProblem(await service.get(`/imgproxy/_/${base64('file:///a.png')}`), 400, 'invalid_parameter');
  });
});

describe("URLs from imgproxy's own client", () => {
  const [key, salt] = ['943b421c9eb07c83', '520f986b998545b4'];
  const environment = { TRUESIZE_ORIGIN: folder, IMGPROXY_KEY: `00,${key}`, IMGPROXY_SALT: `01,${salt}` };
  const locked = useService(environment);
  const pathFor = (options, more = {}) =>
    `/imgproxy${new URL(generateImageUrl({ endpoint: 'http://host/', url: 'local:///map.png', options, key, salt, ...more })).pathname}`;

  it.each([
    [undefined, '200x100'],
    [
      { resize: { resizing_type: 'fill', width: 30, height: 40 }, gravity: { type: 'fp', x: 0.1, y: 0.9 } },
      '30x40',
    ],
    [{ resize: { width: 300, height: 300, extend: { extend: 1, gravity: { type: 'no' } } } }, '300x300'],
    [{ size: { height: 300, enlarge: true }, format: 'webp', quality: 50 }, '600x300'],
    [
      { crop: { width: 50, height: 0.5, gravity: { type: 'soea', x_offset: 2, y_offset: 2 } }, rotate: 90 },
      '50x100',
    ],
    [
      { width: 20, dpr: 1.5, background: { r: 1, g: 2, b: 3 }, blur: 1, sharpen: 1, max_bytes: 9000 },
      '30x15',
    ],
    [
      { strip_metadata: true, auto_rotate: false, cachebuster: 'x', expires: 4e9, return_attachment: true },
      '200x100',
    ],
    [{ filename: { name: 'cat', encoded: false }, extend: { extend: 1 }, height: 120 }, '200x120'],
  ])('%j gives %s', async (options, size) => {
    for (const displayAs of ['base64', 'plain'])
      expect(
        sizeOf(await locked.get(pathFor(options, { url: { value: 'local:///map.png', displayAs } }))),
      ).toBe(size);
  });

  it('need the right signature, and lock the other routes', async () => {
    const path = pathFor({ width: 20 });
    expect((await locked.get(path.replace('w:20', 'w%3A20'))).status).toBe(200);
    expectProblem(await locked.get(path.replace('w:20', 'w:21')), 403, 'invalid_signature');
    expectProblem(await locked.get(pathFor({}, { salt: '01' })), 403, 'invalid_signature');
    expectProblem(await locked.get('/imgproxy/insecure/plain/local:///map.png'), 403, 'invalid_signature');
    expectProblem(await locked.get('/image/map.png'), 401, 'unauthorized');
  });

  it('may have a shortened signature, and a default preset', async () => {
    const short = await serviceForTest({
      ...environment,
      IMGPROXY_SIGNATURE_SIZE: '6',
      IMGPROXY_PRESETS: 'default=w:8',
    });
    const path = pathFor({ quality: 9 });
    expect(sizeOf(await short.get(path.replace(/(imgproxy\/.{8})[^/]+/, '$1')))).toBe('8x4');
    expectProblem(await short.get(path.replace(/(imgproxy\/.{4})[^/]+/, '$1')), 403, 'invalid_signature');
  });
});
