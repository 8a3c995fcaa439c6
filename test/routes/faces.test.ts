import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { DARK_SKIN, drawPeople, LIGHT_SKIN } from '../../tools/manual/people.ts';
import { decoded, pixelAt, psnr } from '../support/images.ts';
import { runTransform } from '../support/jobs.ts';
import { expectProblem, useService } from '../support/service.ts';

const service = useService();

const TALL = { width: 600, height: 1200 };
const PERSON = { x: 250, y: 220, head: 160 };
const portrait = await drawPeople(TALL, [PERSON]);
const jpeg = await sharp(portrait).jpeg({ quality: 90 }).toBuffer();
const BANNER = 'w=300&h=125&fit=cover&position=face&c=png';

const facesOf = async (file) => (await service.upload('/analysis?faces', file)).body.faces;

/** The rows and columns that hold a drawn person's hair or skin, which alone are darker in blue than the sky and the shirt. */
async function headIn(file) {
  const picture = await decoded(file);
  const found = { top: Infinity, bottom: 0, left: Infinity, right: 0 };
  for (let y = 0; y < picture.height; y++) {
    for (let x = 0; x < picture.width; x++) {
      const [red, , blue] = pixelAt(picture, x, y);
      if (red < blue + 8 || red > 245) continue;
      found.top = Math.min(found.top, y);
      found.bottom = Math.max(found.bottom, y);
      found.left = Math.min(found.left, x);
      found.right = Math.max(found.right, x);
    }
  }
  return found;
}

/** The whole head, which is `height` pixels high, is in the picture with room above it. */
async function expectHead(file, height) {
  const { top, bottom } = await headIn(file);
  expect(top).toBeGreaterThan(2);
  expect(bottom - top).toBeGreaterThan(height);
  expect(bottom - top).toBeLessThan(1.3 * height);
}

describe('/analysis?faces', () => {
  it('lists faces in displayed pixels, largest first', async () => {
    const people = [
      { x: 650, y: 250, head: 200, skin: DARK_SKIN },
      { x: 200, y: 200, head: 130 },
    ];
    const upright = await drawPeople({ width: 900, height: 600 }, people);
    const faces = await facesOf(
      await sharp(upright).rotate(-90).withMetadata({ orientation: 6 }).jpeg().toBuffer(),
    );
    expect(faces).toHaveLength(2);
    for (const [i, { x, y, head }] of people.entries()) {
      const face = faces[i];
      expect(Object.keys(face)).toEqual(['x', 'y', 'width', 'height', 'confidence']);
      expect(Math.abs(face.x + face.width / 2 - x)).toBeLessThan(0.1 * head);
      expect(face.y).toBeLessThan(y);
      expect(face.y + face.height).toBeGreaterThan(y + 0.29 * head);
      expect(face.height).toBeLessThan(head);
    }
  });

  it('gives an empty list for no face, and no list unless it is asked', async () => {
    expect(await facesOf(await drawPeople(TALL, []))).toEqual([]);
    expect((await service.upload('/analysis', portrait)).body).not.toHaveProperty('faces');
  });

  it.each(['c=png&grey', 'c=png&bits=64', 'c=gif', 'c=exr'])('reads a source made with %s', async (query) => {
    expect(await facesOf(await service.resize(portrait, `h=400&${query}`))).toHaveLength(1);
  });
});

describe('position=face', () => {
  it.each([LIGHT_SKIN, DARK_SKIN])('keeps a head of the colour %s whole', async (skin) => {
    await expectHead(await service.resize(await drawPeople(TALL, [{ ...PERSON, skin }]), BANNER), 80);
  });

  it.each(['', '&preshrink=false', '&kernel=box', '&trim=0', '&crop=0,60,600,900', '&flip=h'])(
    'keeps the head of a JPEG with %s',
    async (more) => expectHead(await service.resize(jpeg, BANNER + more), 80),
  );

  it('finds a face in an SVG that is asked for at a tiny size', async () => {
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 6 12"><image width="6" height="12" href="data:image/jpeg;base64,${jpeg.toString('base64')}"/></svg>`;
    const tiny = 'w=24&h=24&fit=cover&position=face&faceZoom=1&c=png&bits=24';
    const [drawn, direct] = await Promise.all(
      [svg, jpeg].map(async (file) => decoded(await service.resize(file, tiny))),
    );
    expect(psnr(drawn.data, direct.data)).toBeGreaterThan(20);
  });

  it("is attention's crop where there is no face", async () => {
    const empty = await drawPeople(TALL, []);
    const [face, attention, centre] = await Promise.all(
      ['face', 'attention', 'center'].map((position) =>
        service.resize(empty, `w=300&h=125&fit=cover&position=${position}&faceZoom=1`),
      ),
    );
    expect(face.equals(attention)).toBe(true);
    expect(face.equals(centre)).toBe(false);
  });

  it('keeps as many of a group as fit beside the largest', async () => {
    const group = await drawPeople({ width: 1500, height: 500 }, [
      { x: 150, y: 200, head: 150 },
      { x: 1000, y: 200, head: 200, skin: DARK_SKIN },
      { x: 1290, y: 220, head: 150 },
    ]);
    const square = await service.resize(group, 'ratio=1:1&position=face&c=png');
    const { left, right } = await headIn(square);
    // From the first one's left ear to the second one's right.
    expect(Math.abs(right - left - (290 + 0.39 * 350))).toBeLessThan(4);
  });

  it('zooms in equal ratios, up to a head and little more', async () => {
    const widths = [];
    for (const zoom of [0, 0.5, 1]) {
      const head = await headIn(
        await service.resize(jpeg, `w=200&h=200&fit=cover&position=face&faceZoom=${zoom}&c=png`),
      );
      expect(head.top).toBeGreaterThan(2);
      widths.push(head.right - head.left);
    }
    expect(widths[1] / widths[0] / (widths[2] / widths[1])).toBeCloseTo(1, 1);
    // A drawn head is 0.78 as wide as it is high.
    expect(widths[2] / 0.78 / 200).toBeGreaterThan(0.6);
    expect(widths[2] / 0.78 / 200).toBeLessThan(0.9);
  });

  it('does not zoom past the source with enlarge=false', async () => {
    await expectHead(
      await service.resize(jpeg, 'w=400&h=400&fit=cover&position=face&faceZoom=1&enlarge=false&c=png'),
      160,
    );
  });

  it('gives an animation the crop of its first frame', async () => {
    const size = { width: 200, height: 400 };
    const frames = await Promise.all([70, 300].map((y) => drawPeople(size, [{ x: 100, y, head: 70 }])));
    const animation = await sharp(frames, { join: { animated: true } })
      .webp({ lossless: true })
      .toBuffer();
    const output = await service.resize(animation, 'ratio=1:1&position=face&c=webp&lossless');
    const [first, second] = await Promise.all([0, 1].map((page) => sharp(output, { page }).png().toBuffer()));
    await expectHead(first, 70);
    expect((await headIn(second)).top).toBe(Infinity);
  });

  it.each([
    ['w=90&h=90&position=face', /without fit=cover/],
    ['w=90&h=90&fit=cover&faceZoom=1', /without position=face/],
  ])('warns of %s', async (query, warning) => {
    expect((await service.upload(`/resize?${query}`, jpeg)).headers['x-warning']).toMatch(warning);
  });

  it('refuses a zoom past 1', async () => {
    expectProblem(await service.upload('/resize?faceZoom=2', jpeg), 400, 'invalid_parameter', /faceZoom/);
  });
});

describe("imgproxy's obj gravity", () => {
  const made = async (options) => Buffer.from((await runTransform(jpeg, `${options}/f:png`)).result.bytes);

  it.each([
    ['/rs:fill:300:125/g:obj:face', 80],
    ['/c:600:250:obj:face', 160],
    ['/c:600:500/rs:fill:300:125/g:obj', 80],
  ])('keeps the head with %s', async (options, height) => expectHead(await made(options), height));

  it('keeps the head of a picture that it turns', async () => {
    await expectHead(
      await sharp(await made('/rs:fill:125:300/g:obj:face/rot:90'))
        .rotate(-90)
        .toBuffer(),
      80,
    );
  });

  it('refuses a class that it cannot find', async () => {
    await expect(made('/g:obj:face:cat')).rejects.toThrow(/class of object.*"cat"/);
  });
});
