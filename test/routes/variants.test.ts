import { decode as decodeBlurHash } from 'blurhash';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { flat } from '../support/cdn.ts';
import { decoded, noise, painted, toSharp, waves } from '../support/images.ts';
import { useOrigin } from '../support/origin.ts';
import { expectProblem, useService } from '../support/service.ts';

const PHOTO = await toSharp(noise(410, 300))
  .blur(1)
  .withExif({ IFD0: { Copyright: 'Ann' } })
  .withMetadata({ orientation: 6 })
  .jpeg()
  .toBuffer();
const SMALL = await toSharp(waves(60, 40)).png().toBuffer();
const MARK = await flat('blue', 8, 8);
const MOVING = await sharp(await Promise.all(['red', 'blue', 'lime'].map((colour) => flat(colour))), {
  join: { animated: true },
})
  .gif()
  .toBuffer();

const origin = useOrigin(({ url }, response) => response.end(url === '/mark.png' ? MARK : SMALL));
const service = useService(() => ({
  TRUESIZE_ORIGIN: origin.url,
  TRUESIZE_PRESETS: 'thumb:w=10&h=10&fit=cover;site:widths=20,30&codecs=png&variant=thumb',
}));

const queryOf = (variants) =>
  String(new URLSearchParams(Object.entries(variants).map((entry) => ['variant', entry.join(':')])));

async function formOf({ status, body, headers }) {
  expect(status, body.detail).toBe(200);
  const form = await new Response(body, { headers: { 'content-type': headers['content-type'] } }).formData();
  const bytesOf = async (name) => Buffer.from(await form.get(name).arrayBuffer());
  return { form, bytesOf, manifest: JSON.parse(form.get('manifest')) };
}

const setOf = async (file, query, from = service) => formOf(await from.upload(`/variants?${query}`, file));
const namesIn = ({ manifest }) => manifest.variants.map(({ name }) => name);

describe('a set', () => {
  it('is a form of the manifest and then each file, in order', async () => {
    const { form, manifest, bytesOf } = await setOf(
      PHOTO,
      'widths=150,60&codecs=webp,jpeg&variant=a:h=41%26c=png',
    );
    const names = ['a', '60.webp', '150.webp', '60.jpg', '150.jpg'];
    expect([...form.keys()]).toEqual(['manifest', ...names]);
    expect(manifest.source).toEqual({ format: 'jpeg', width: 300, height: 410 });
    for (const [i, name] of names.entries()) {
      const { width, height, format } = await sharp(await bytesOf(name)).metadata();
      const { name: file, type: mediaType, size: bytes } = form.get(name);
      expect(manifest.variants[i]).toEqual({ name, file, mediaType, width, height, bytes, warnings: [] });
      expect([mediaType, width]).toEqual([`image/${format}`, Number.parseInt(name, 10) || 30]);
    }
  });

  const VARIED = {
    large: 'w=200&c=webp',
    middle: 'w=120&m=all',
    full: 'w=200&subsampling=444',
    same: 'pct=100&c=png&invert',
    again: 'pct=100&c=png',
    part: 'crop=5,6,21,13&w=9',
    striking: 'w=20&h=10&fit=cover&position=attention',
    trimmed: 'trim&w=30&c=webp',
    marked: 'w=50&overlay=mark.png',
    light: 'w=30&linear&c=gif',
    budget: 'w=100&maxBytes=3000',
  };
  const threaded = useService(() => ({ TRUESIZE_WORKERS: '2', TRUESIZE_ORIGIN: origin.url }));

  it.each([
    ['a JPEG', async () => PHOTO, service],
    ['a JPEG, with a second core', async () => PHOTO, threaded],
    ['a progressive JPEG', () => sharp(PHOTO).jpeg({ progressive: true }).toBuffer(), service],
    ['a WebP', () => sharp(PHOTO).webp().toBuffer(), service],
    [
      'a PNG with alpha',
      () =>
        toSharp(waves(90, 70, 4))
          .png()
          .toBuffer(),
      service,
    ],
    ['an animation', async () => MOVING, service],
  ])('has the very bytes that /resize gives, from %s', async (_, make, from) => {
    const file = await make();
    const { bytesOf } = await setOf(file, queryOf(VARIED), from);
    for (const [name, query] of Object.entries(VARIED))
      expect((await bytesOf(name)).equals(await service.resize(file, query)), name).toBe(true);
  });

  it("gives widths past the source's as its own, once", async () => {
    const set = await setOf(SMALL, 'widths=30,61,500&codecs=png,webp');
    expect(namesIn(set)).toEqual(['30.png', '60.png', '30.webp', '60.webp']);
    expect(namesIn(await setOf(SMALL, 'widths=60,500'))).toEqual(['60']);
    expect(namesIn(await setOf(SMALL, 'widths=30,500&crop=0,0,20,20'))).toEqual(['20']);
    expect(namesIn(await setOf(SMALL, 'widths=100&enlarge'))).toEqual(['100']);
  });

  it("takes JSON, and puts each variant's parameters over the shared ones", async () => {
    const body = {
      path: 'a.png',
      c: 'png',
      pct: 50,
      variants: { half: {}, own: { w: 12, c: 'webp' }, text: 'h=4' },
    };
    const { manifest } = await formOf(await service.post('/variants').send(body));
    expect(manifest.variants.map(({ file, width }) => [file, width])).toEqual([
      ['half.png', 30],
      ['own.webp', 12],
      ['text.png', 6],
    ]);
  });

  it('takes its variants from presets', async () => {
    expect(namesIn(await setOf(SMALL, 'preset=site'))).toEqual(['thumb', '20.png', '30.png']);
    const { manifest } = await setOf(SMALL, 'variant=small:preset=thumb%26h=5');
    expect(manifest.variants[0]).toMatchObject({ name: 'small', width: 10, height: 5 });
    expectProblem(
      await service.upload('/resize?preset=site', SMALL),
      400,
      'invalid_parameter',
      /cannot honour/,
    );
  });

  it('reads a page for each variant', async () => {
    const { bytesOf } = await setOf(MOVING, `c=png&${queryOf({ one: 'page=1', three: 'page=3' })}`);
    expect([...(await decoded(await bytesOf('one'))).data.subarray(0, 3)]).toEqual([255, 0, 0]);
    expect([...(await decoded(await bytesOf('three'))).data.subarray(0, 3)]).toEqual([0, 255, 0]);
  });

  it('lists what a variant could not carry', async () => {
    const { manifest } = await setOf(PHOTO, 'widths=10&c=bmp&m=all');
    expect(manifest.variants[0].warnings.join()).toMatch(/could not be carried: exif/);
  });
});

describe('a refusal', () => {
  it.each([
    ['', /no variant/],
    ['widths=10,x', /widths must be/],
    ['variant=w=10', /must start with a name/],
    ['variant=a:w=1&variant=A:w=2', /both be named/],
    ['variant=a:w=1&variant=a.jpg:w=2', /both be named "a.jpg"/],
    ['variant=Manifest:w=1', /cannot be named/],
    ['variant=ok:w=1&variant=bad:w=x', /^Variant "bad": width must be/],
    ['variant=ok:w=1&variant=bad:page=2', /^Variant "bad": page must be/],
    ['variant=bad:w=20000%26h=1%26fit=fill%26c=webp', /^Variant "bad": WebP holds at most/],
    [`widths=${Array.from({ length: 11 }, (_, i) => i + 1)}&codecs=png,gif,webp`, /up to 32 variants/],
    ...['../a', 'a/b', 'a\\b', '/a', '..', '.a', 'a"b', 'a\r\nb', 'a.', 'x'.repeat(65)].map((name) => [
      queryOf({ [name]: 'w=1' }),
      /name must be/,
    ]),
  ])('answers %j', async (query, detail) => {
    expectProblem(await service.upload(`/variants?${query}`, SMALL), 400, 'invalid_parameter', detail);
  });

  it('names a variant that fails as it is encoded', async () => {
    const response = await service.upload(`/variants?${queryOf({ a: 'w=9', b: 'maxBytes=9' })}`, SMALL);
    expect(response.body).toMatchObject({
      code: 'max_bytes_unreachable',
      detail: expect.stringMatching(/^Variant "b"/),
    });
  });

  const limited = useService({ TRUESIZE_MAX_PIXELS: '5000' });

  it('counts the pixels of all variants together', async () => {
    await setOf(SMALL, 'codecs=png,jpeg', limited);
    const { body } = await limited.upload('/variants?codecs=png,jpeg,webp', SMALL);
    expect(body).toMatchObject({
      code: 'too_many_pixels',
      detail: expect.stringMatching(/7,200 pixels together/),
    });
  });

  it('counts their time together', async () => {
    const each = Array.from({ length: 32 }, (_, i) => 500 + i);
    const { body } = await service.upload(`/variants?widths=${each}&enlarge&c=avif&effort=9`, SMALL);
    expect(body.code).toBe('too_costly');
  });
});

describe('presets only', () => {
  const guarded = useService(() => ({
    TRUESIZE_ORIGIN: origin.url,
    TRUESIZE_PRESETS_ONLY: 'true',
    TRUESIZE_DEFAULTS: 'grey',
    TRUESIZE_PRESETS: 'thumb:w=10;site:widths=20,30&variant=own:w=5',
  }));
  const ask = (query) => guarded.get(`/variants?path=a.png&${query}`);

  it.each([
    ['preset=site', ['own', '20', '30']],
    ['variant=thumb&variant=b:preset=thumb', ['thumb', 'b']],
  ])('serves %s, with the defaults', async (query, names) => {
    const set = await formOf(await ask(query));
    expect(namesIn(set)).toEqual(names);
    for (const name of names) expect((await sharp(await set.bytesOf(name)).metadata()).channels).toBe(1);
  });

  it.each([
    'widths=50',
    'preset=thumb&widths=50',
    'preset=site&codecs=png',
    'preset=site&w=50',
    'variant=a:',
    'variant=a:w=50',
    'variant=a:preset=thumb%26w=50',
    'preset=thumb&variant=a:grey=false',
    'preset=site&variant=a:',
  ])('refuses %s', async (query) => {
    expectProblem(await ask(query), 400, 'invalid_parameter', /presets only/);
  });
});

describe.each([
  ['/analysis', async (file) => (await service.upload('/analysis', file)).body],
  ['/variants', async (file) => (await setOf(file, 'widths=16')).manifest],
])('the placeholders of %s', (_, placeholdersOf) => {
  const png = (channels, paint) =>
    toSharp(painted(300, 200, channels, 'uint8', (x, y, c) => paint(x, y)[c] / 255))
      .png()
      .toBuffer();

  it('have the commonest colour, and not a mixture', async () => {
    const speckled = await png(3, (x, y) => ((x * 7 + y * 3) % 5 < 3 ? [200, 16, 31] : [128, 128, 128]));
    expect((await placeholdersOf(speckled)).dominant).toBe('#c8101f');
  });

  it('count near shades as one, and leave out what cannot be seen', async () => {
    const shaded = await png(3, (x, y) => (x < 170 ? [120 + (y % 17), 0, 0] : [0, 0, 255]));
    expect((await placeholdersOf(shaded)).dominant).toMatch(/^#[78].0000$/);
    const logo = await png(4, (x) => (x < 30 ? [0, 90, 0, 255] : [255, 0, 255, 0]));
    expect((await placeholdersOf(logo)).dominant).toBe('#005a00');
  });

  it('have a BlurHash of the upright picture', async () => {
    const halves = await png(3, (x) => (x < 150 ? [255, 0, 0] : [0, 0, 255]));
    const turned = await sharp(halves).withMetadata({ orientation: 6 }).jpeg({ quality: 95 }).toBuffer();
    const { blurhash } = await placeholdersOf(turned);
    // The first character is (3 - 1) + 9 * (4 - 1) in base 83.
    expect([blurhash[0], blurhash.length]).toEqual(['T', 28]);
    const shown = decodeBlurHash(blurhash, 1, 8);
    expect(shown[4] - shown[6]).toBeGreaterThan(100);
    expect(shown[26] - shown[24]).toBeGreaterThan(100);
  });
});
