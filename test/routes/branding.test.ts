import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { decoded, maxDifference, noise, painted, pixelAt, psnr, toSharp } from '../support/images.ts';
import { expectProblem, useService } from '../support/service.ts';

const service = useService({
  TRUESIZE_PRESETS:
    'tiled:overlayAt=tile&overlayWidth=13.3%&overlayMargin=4.1%&text=One look at every width of a srcset&textSize=9%',
});

const flat = (width, height, background, channels = 3) =>
  sharp({ create: { width, height, channels, background } }).png().toBuffer();

const blue = await flat(400, 200, 'blue');
const logo = await flat(1120, 560, 'red');

const send = (query, { file = blue, overlay } = {}) => {
  const request = service
    .post(`/resize?c=png&${query.replace(/%(?![\dA-F]{2})/g, '%25')}`)
    .attach('file', file, 'file');
  return overlay ? request.attach('overlay', Buffer.from(overlay), 'overlay') : request;
};

async function picture(query, files?) {
  const { status, body } = await send(query, files);
  expect(status, body.detail).toBe(200);
  return decoded(body);
}

const warningOf = async (query, files?) => (await send(query, files)).headers['x-warning'];

/** The x, y, width and height of the pixels that are not blue. */
function marked(raster) {
  const [xs, ys] = [new Set(), new Set()];
  for (let y = 0; y < raster.height; y++) {
    for (let x = 0; x < raster.width; x++) {
      const [red, , blue] = pixelAt(raster, x, y);
      if (red === 0 && blue === 255) continue;
      xs.add(x);
      ys.add(y);
    }
  }
  const [x, y] = [Math.min(...xs), Math.min(...ys)];
  return [x, y, Math.max(...xs) + 1 - x, Math.max(...ys) + 1 - y];
}

describe('logos', () => {
  it.each([
    ['overlayWidth=25%&overlayMargin=5%&overlayAt=bottom-right', [280, 130, 100, 50]],
    ['overlayWidth=40px&overlayMargin=7&overlayAt=top', [180, 7, 40, 20]],
    ['overlayWidth=40&overlayMargin=7&overlayAt=center', [180, 90, 40, 20]],
    ['overlayWidth=40&overlayMargin=7', [7, 7, 40, 20]],
    ['w=200&dpr=2&overlayWidth=40&overlayMargin=7&overlayAt=left', [14, 80, 80, 40]],
    ['w=200&dpr=2&overlayWidth=10%&overlayAt=5,6', [5, 6, 40, 20]],
    ['rotate=90&overlayWidth=50%&overlayAt=bottom', [50, 350, 100, 50]],
  ])('places one with %s', async (query, place) => {
    expect(marked(await picture(query, { overlay: logo }))).toEqual(place);
    expect(await warningOf(query, { overlay: logo })).toBeUndefined();
  });

  it('keeps the ratio of one as it is displayed', async () => {
    const turned = await sharp(logo).withMetadata({ orientation: 6 }).png().toBuffer();
    expect(marked(await picture('overlayWidth=30', { overlay: turned }))).toEqual([0, 0, 30, 60]);
  });

  it('draws an SVG at its final size', async () => {
    const overlay =
      '<svg xmlns="http://www.w3.org/2000/svg" width="4" height="2"><rect x="1" width="1.5" height="1" fill="red"/></svg>';
    expect(marked(await picture('overlayWidth=50%', { overlay }))).toEqual([50, 0, 75, 50]);
  });

  it('tiles from the middle, with the margin between the copies', async () => {
    const { data } = await picture('overlayAt=tile&overlayWidth=40&overlayMargin=10', { overlay: logo });
    const isRed = (x, y) => (x + 20) % 50 < 40 && y % 30 < 20;
    const expected = painted(400, 200, 3, 'uint8', (x, y, c) => Number(c === (isRed(x, y) ? 0 : 2)));
    expect(maxDifference(data, expected.data)).toBe(0);
  });

  it('leaves no line between tiles that have no margin', async () => {
    const { data } = await picture('overlayAt=tile&overlayWidth=10.3', { overlay: logo });
    expect(data.every((level, i) => level === (i % 3 ? 0 : 255))).toBe(true);
  });

  it('gives a preset one look at every width', async () => {
    const [small, large] = await Promise.all(
      [330, 1320].map((w) => send(`preset=tiled&w=${w}`, { overlay: logo })),
    );
    const reduced = await Promise.all(
      [small, large].map(({ body }) => sharp(body).resize(66, 33).raw().toBuffer()),
    );
    expect(psnr(...reduced)).toBeGreaterThan(28);
  });

  it.each([
    ['', /1120 by 560 pixels does not fit in the picture of 400 by 200.*overlayWidth/],
    ['overlayAt=tile', /does not fit/],
    ['overlayWidth=100%&overlayMargin=1&overlayAt=right', /at -1,0, and is cut off/],
    ['overlayWidth=9&overlayMargin=1&overlayAt=5,5', /overlayMargin does nothing/],
    ['overlayWidth=0.2', /give a percentage/],
  ])('warns of %s', async (query, warning) => {
    expect(await warningOf(query, { overlay: logo })).toMatch(warning);
  });

  it('holds a scaled one to the limits', async () => {
    expect((await send('overlayWidth=1000000', { overlay: logo })).body.code).toMatch(
      /too_many_pixels|too_costly/,
    );
  });
});

describe('captions', () => {
  const text = (typed) => `text=${encodeURIComponent(typed)}`;
  const INK = 'textColor=red&textBackground=transparent';

  it('draws markup as typed', async () => {
    const widthOf = async (typed) => marked(await picture(`${text(typed)}&${INK}`))[2];
    expect(await widthOf('<b>x</b>')).toBeGreaterThan(5 * (await widthOf('x')));
    expect(await widthOf('&amp;')).toBeGreaterThan(3 * (await widthOf('&')));
    expect(await widthOf('"/></svg><!--')).toBeGreaterThan(100);
  });

  it('sizes letters by the em, in pixels that dpr multiplies', async () => {
    // Noto Sans has capitals of 714 units in an em of 1,000.
    for (const query of ['textSize=100', 'textSize=25%', 'w=200&dpr=2&textSize=50'])
      expect(marked(await picture(`text=H&${INK}&${query}`))[3]).toBeOneOf([72, 73]);
  });

  it('puts its box at the margin from the sides that textAt names', async () => {
    const [x, y, width, height] = marked(await picture('text=Hi&textAt=bottom-right&textMargin=5%'));
    expect([x + width, y + height]).toEqual([380, 180]);
    expect(marked(await picture('text=Hi&textAt=top-left&textMargin=9')).slice(0, 2)).toEqual([9, 9]);
  });

  it.each(['word '.repeat(150), 'W'.repeat(300), 'a\n'.repeat(12), 'مرحبا بالعالم '.repeat(20)])(
    'stays inside the margins with long text %#',
    async (typed) => {
      const [x, y, width, height] = marked(await picture(`${text(typed)}&textSize=80&textMargin=10`));
      expect(Math.min(x, y, 400 - x - width, 200 - y - height)).toBeOneOf([9, 10]);
    },
  );

  it.each([
    ['white', ''],
    ['black', ''],
    ['black', 'textColor=black'],
    ['gray', 'textBackground=white'],
  ])('can be read on %s with %s', async (background, query) => {
    const raster = await picture(`text=I&textSize=100&textAt=center&${query}`, {
      file: await flat(400, 200, background),
    });
    // WCAG's relative luminance, of the letter's stem and of the box beside it.
    const [dark, light] = [200, 170]
      .map((x) => ((pixelAt(raster, x, 100)[1] / 255 + 0.055) / 1.055) ** 2.4)
      .sort((a, b) => a - b);
    expect((light + 0.05) / (dark + 0.05)).toBeGreaterThan(4.5);
  });

  it('lies over the overlay, and keeps its colour whatever the tones', async () => {
    const raster = await picture('text=I&textSize=100&textAt=center&textColor=lime&brightness=-50', {
      overlay: logo,
    });
    expect(pixelAt(raster, 200, 100)).toEqual([0, 255, 0]);
  });

  it.each([
    [text('a\u{10fffd}'), /font that has U\+10FFFD\./],
    [`text=a&textFont=${encodeURIComponent('../no\r\nsuch')}`, /There is no font "\.\.\/no\\r\\nsuch"/],
    [`w=60&${text('word '.repeat(100))}`, /too small to read/],
    ['text=a&textMargin=50%', /textMargin leaves no room/],
  ])('warns of %#', async (query, warning) => expect(await warningOf(query)).toMatch(warning));

  it('draws on a picture of one pixel', async () => {
    expect(await picture('w=1&h=1&text=Hello')).toMatchObject({ width: 1, height: 1 });
  });

  it('takes 1,000 characters and no more', async () => {
    expect((await send(text('é'.repeat(1000)))).status).toBe(200);
    expectProblem(await send(text('a'.repeat(1001))), 400, 'invalid_parameter', /limit is 1000 characters/);
  });
});

describe('radius and padding', () => {
  it('makes corners transparent, or background where the format has no alpha', async () => {
    const pill = await picture('radius=max&bg=red');
    expect([25, 35].map((at) => pixelAt(pill, at, at)[3])).toEqual([0, 255]);
    expect(
      pixelAt(await decoded(await service.resize(blue, 'radius=max&bg=red&c=tiff&bits=24')), 0, 0),
    ).toEqual([255, 0, 0]);
    expect((await service.upload('/resize?radius=9&c=same', await sharp(blue).jpeg().toBuffer())).type).toBe(
      'image/png',
    );
  });

  it('reads a radius in pixels that dpr multiplies, or as a share of the width', async () => {
    const [first, ...others] = await Promise.all(
      ['radius=40', 'radius=10%', 'w=200&dpr=2&radius=20'].map((query) => picture(query)),
    );
    for (const { data } of others) expect(maxDifference(data, first.data)).toBe(0);
  });

  it('keeps 16 bits under a caption and round corners', async () => {
    const source = noise(120, 90, 3, 'uint16');
    const output = await picture('radius=20&text=Hi', { file: await toSharp(source).png().toBuffer() });
    expect(pixelAt(output, 60, 20)).toEqual([...pixelAt(source, 60, 20), 65535]);
  });

  it.each(['gif', 'webp&lossless'])('rounds and captions every frame of a %s', async (codec) => {
    const frames = await Promise.all(['blue', 'lime'].map((colour) => flat(90, 90, colour)));
    const gif = await sharp(frames, { join: { animated: true } })
      .gif()
      .toBuffer();
    const output = await service.resize(
      gif,
      `radius=max&text=I&textSize=40&textAt=center&textColor=red&c=${codec}`,
    );
    for (const page of [0, 1]) {
      const frame = await decoded(output, { page });
      expect(pixelAt(frame, 3, 3)[3]).toBe(0);
      expect(maxDifference(pixelAt(frame, 45, 45), [255, 0, 0, 255])).toBeLessThan(8);
      expect(pixelAt(frame, 5, 45)[2 - page]).toBeGreaterThan(247);
    }
  });

  it('takes percentages of the width on every side, and pixels that dpr leaves alone', async () => {
    expect(await picture('w=200&dpr=2&padding=5%,3,2.5%')).toMatchObject({ width: 406, height: 230 });
  });

  it.each([
    'radius=-1',
    'radius=round',
    'overlayWidth=0',
    'overlayMargin=2em',
    'textSize=0%',
    'textAt=face',
    'padding=1%,x',
  ])('refuses %s', async (query) =>
    expectProblem(await send(query), 400, 'invalid_parameter', new RegExp(`^${query.split('=')[0]} must be`)),
  );
});
