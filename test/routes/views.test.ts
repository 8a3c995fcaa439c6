import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { gpano, propertiesOf, tagsOf } from '../metadata/samples.ts';
import { decoded, maxDifference, painted, pixelAt, toSharp } from '../support/images.ts';
import { expectProblem, useService } from '../support/service.ts';
import {
  colourOfDirection,
  compass,
  directionOf,
  RADIANS,
  sphereDirection,
  turned,
  viewDirection,
  worstAngle,
} from '../support/sphere.ts';

const service = useService();

const png = (raster, xmp?) =>
  (xmp ? toSharp(raster).withXmp(String(xmp)) : toSharp(raster)).png({ compressionLevel: 1 }).toBuffer();
const drawn = async (file, query) => decoded(await service.resize(file, `c=png&${query}`));
const tagsIn = async (file) => {
  const { xmp } = await sharp(file).metadata();
  return xmp && (await propertiesOf(xmp))?.GPano;
};

const [WIDTH, HEIGHT] = [512, 256];
const SPHERE = await png(compass(WIDTH, HEIGHT));

/** A twentieth of a source pixel. */
const TOLERANCE = (0.05 * 2 * Math.PI) / WIDTH;

describe('geometry', () => {
  it.each([
    [[0, 0, 90], 120, 90],
    [[180, 0, 60], 91, 47],
    [[-37.5, 28, 100, 15], 160, 120],
    [[20, 90, 70], 101, 101],
    [[133, -81, 40, -120], 200, 150],
    [[5, 5, 3], 64, 64],
  ])('view=%s is within a twentieth of a pixel of the closed form', async (view, width, height) => {
    const picture = await drawn(SPHERE, `view=${view}&w=${width}&h=${height}&b=48`);
    expect(picture).toMatchObject({ width, height });
    expect(worstAngle(picture, (x, y) => viewDirection(x, y, width, height, view))).toBeLessThan(TOLERANCE);
  });

  it.each(
    Object.entries({
      front: [0, 0],
      right: [90, 0],
      back: [180, 0],
      left: [-90, 0],
      up: [0, 90],
      down: [0, -90],
    }),
  )('face=%s looks towards %s, and has a quarter of the width', async (face, angles) => {
    const picture = await drawn(SPHERE, `face=${face}&b=48`);
    expect(picture).toMatchObject({ width: 128, height: 128 });
    expect(worstAngle(picture, (x, y) => viewDirection(x, y, 128, 128, [...angles, 90]))).toBeLessThan(
      TOLERANCE,
    );
  });

  it.each([[[90, 0, 0]], [[-50, 35, 20]], [[0, -90, 0]]])(
    'recenter=%s turns the whole sphere',
    async (pose) => {
      const picture = await drawn(SPHERE, `recenter=${pose}&b=48`);
      expect(worstAngle(picture, (x, y) => turned(sphereDirection(x, y, WIDTH, HEIGHT), pose))).toBeLessThan(
        TOLERANCE,
      );
    },
  );

  it('fits a face as the square that it is', async () => {
    expect(await drawn(SPHERE, 'face=up&w=100&h=50&fit=inside')).toMatchObject({ width: 50, height: 50 });
    const picture = await drawn(SPHERE, 'face=right&w=100&h=50&fit=cover&position=top&b=48');
    expect(worstAngle(picture, (x, y) => viewDirection(x, y, 100, 100, [90, 0, 90]))).toBeLessThan(TOLERANCE);
  });

  it('a positive roll turns the camera clockwise, which puts the sky on its left', async () => {
    const picture = await drawn(SPHERE, 'view=0,0,90,90&w=20&h=20');
    expect(pixelAt(picture, 0, 10)[1]).toBeGreaterThan(200);
  });

  it('keeps float samples above 1', async () => {
    const { data } = compass(WIDTH, HEIGHT, 'float32');
    const bytes = Buffer.from(data.map((sample) => 100 * sample).buffer);
    const file = await service.resize(
      bytes,
      `raw=${WIDTH}x${HEIGHT},rgb,float32&view=40,60,80&w=90&h=60&c=pfm`,
    );
    const samples = new Float32Array(new Uint8Array(file.subarray(-90 * 60 * 12)).buffer);
    // A PFM's rows run upwards.
    const angle = worstAngle(
      { width: 90, height: 60, channels: 3, data: samples },
      (x, y) => viewDirection(x, 59 - y, 90, 60, [40, 60, 80]),
      { max: 100 },
    );
    expect(angle).toBeLessThan(TOLERANCE);
  });
});

describe('the filter', () => {
  const striped = (isLit) => png(painted(1024, 512, 3, 'uint8', (x, y) => Number(isLit(x, y))));
  const furthestFrom = (level, { data }) =>
    data.reduce((worst, sample) => Math.max(worst, Math.abs(sample - level)), 0);

  it.each([
    'face=front&w=32',
    'face=up&w=32',
    'face=down&w=27',
    'view=170,50,120,30&w=36',
    'recenter=10,70,0&w=256',
  ])('turns fine stripes grey in %s', async (query) => {
    for (const isLit of [(x) => x % 2, (x) => x % 4 < 2, (_, y) => (y + 1) % 4 < 2])
      expect(furthestFrom(127.5, await drawn(await striped(isLit), query))).toBeLessThan(8);
  });

  it('greys wide meridians only where they meet at a pole', async () => {
    const picture = await drawn(await striped((x) => x % 16 < 8), 'face=up&w=256');
    const spread = (from, to) => {
      const levels = Array.from(
        { length: (to - from) ** 2 },
        (_, i) => pixelAt(picture, from + (i % (to - from)), from + Math.floor(i / (to - from)))[0],
      );
      return Math.max(...levels) - Math.min(...levels);
    };
    expect(spread(122, 134)).toBeLessThan(12);
    expect(spread(10, 40)).toBe(255);
  });

  it('mixes light, and not levels, with linear', async () => {
    const picture = await drawn(await striped((x) => x % 2), 'face=up&w=40&linear');
    expect(furthestFrom(187.5, picture)).toBeLessThan(3);
  });

  it('takes no colour from clear pixels', async () => {
    const file = await png(
      painted(256, 128, 4, 'uint8', (x, _, c) => (x % 2 ? [1, 0, 0, 1] : [0, 1, 0, 0])[c]),
    );
    const picture = await drawn(file, 'view=180,70,100&w=16&h=16');
    expect(
      maxDifference(picture.data, painted(16, 16, 4, 'uint8', (_x, _y, c) => [1, 0, 0, 0.5][c]).data),
    ).toBeLessThanOrEqual(3);
  });

  it('leaves no edge between faces, nor where the source wraps', async () => {
    const ripple = ([x, y, z]) => 0.5 + 0.4 * Math.sin(9 * x + 1) * Math.cos(7 * y + 11 * z);
    const file = await png(
      painted(WIDTH, HEIGHT, 3, 'uint16', (x, y) => ripple(sphereDirection(x, y, WIDTH, HEIGHT))),
    );
    for (const angles of [
      [0, 0],
      [90, 0],
      [180, 0],
      [0, 90],
      [0, -90],
    ]) {
      const view = [...angles, 90];
      const exact = painted(128, 128, 3, 'uint16', (x, y) => ripple(viewDirection(x, y, 128, 128, view)));
      const picture = await drawn(file, `view=${view}&w=128&h=128&b=48`);
      expect(maxDifference(picture.data, exact.data) / 257, String(view)).toBeLessThan(1.5);
    }
  });
});

describe('GPano tags', () => {
  const anglesOf = ([x, y, z]) => [Math.atan2(x, z) / RADIANS, Math.asin(y) / RADIANS];

  it('place a partial picture, around which is the background', async () => {
    const part = compass(256, 64, 'uint16', (x, y) => sphereDirection(x + 192, y + 64, WIDTH, HEIGHT));
    const file = await png(part, gpano([WIDTH, HEIGHT], [192, 64, 256, 64]));
    const view = [110, 15, 100];
    const picture = await drawn(file, `view=${view}&w=140&h=140&b=48&bg=red`);
    const inside = (x, y) => {
      const direction = viewDirection(x, y, 140, 140, view);
      const [yaw, pitch] = anglesOf(direction);
      return yaw < 131 && pitch > 4 && pitch < 41 && direction;
    };
    expect(worstAngle(picture, inside)).toBeLessThan(TOLERANCE);
    for (const [x, y] of [
      [139, 70],
      [70, 0],
      [70, 139],
    ])
      expect(pixelAt(picture, x, y)).toEqual([65535, 0, 0]);
    expect(pixelAt(await drawn(file, 'face=left&bg=transparent'), 9, 9)[3]).toBe(0);
  });

  it('place a cylinder, whose rows are not angles', async () => {
    const radius = WIDTH / (2 * Math.PI);
    const cylinder = compass(WIDTH, 160, 'uint16', (x, y) =>
      directionOf((x + 0.5 - WIDTH / 2) / radius, Math.atan((80 - y - 0.5) / radius)),
    );
    const file = await png(
      cylinder,
      gpano([WIDTH, 160], [0, 0, WIDTH, 160], 'GPano:ProjectionType="cylindrical"'),
    );
    const view = [175, 10, 70];
    const picture = await drawn(file, `view=${view}&w=100&h=70&b=48`);
    expect(worstAngle(picture, (x, y) => viewDirection(x, y, 100, 70, view))).toBeLessThan(TOLERANCE);
  });

  const POSE =
    'GPano:ProjectionType="equirectangular" GPano:PoseHeadingDegrees="100" GPano:PosePitchDegrees="20" GPano:PoseRollDegrees="-10"';
  const pole = turned([0, 1, 0], [0, 20, -10]);
  const tilted = png(
    compass(WIDTH, HEIGHT, 'uint16', (x, y) => turned(sphereDirection(x, y, WIDTH, HEIGHT), [0, 20, -10])),
    gpano([WIDTH, HEIGHT], [0, 0, WIDTH, HEIGHT], POSE),
  );

  it('are undone by level, and corrected', async () => {
    const file = await service.resize(await tilted, 'level&c=png&b=48');
    expect(
      worstAngle(await decoded(file), (x, y) => sphereDirection(x, y, WIDTH, HEIGHT), { pole }),
    ).toBeLessThan(TOLERANCE);
    expect(await tagsIn(file)).toMatchObject({
      PoseHeadingDegrees: 100,
      PosePitchDegrees: 0,
      PoseRollDegrees: 0,
    });
  });

  it.each(['recenter=70,-25,40', 'p=hwvp&shift=100,0'])(
    'still say where the sphere looks after %s',
    async (query) => {
      const file = await service.resize(await tilted, `${query}&c=png&b=48`);
      const tags = await tagsIn(file);
      const pose = [tags.PoseHeadingDegrees - 100, tags.PosePitchDegrees, tags.PoseRollDegrees];
      expect(tags).toMatchObject({ FullPanoWidthPixels: WIDTH, CroppedAreaImageHeightPixels: HEIGHT });
      expect(
        worstAngle(await decoded(file), (x, y) => turned(sphereDirection(x, y, WIDTH, HEIGHT), pose), {
          pole,
        }),
      ).toBeLessThan(TOLERANCE);
    },
  );

  it("are not contradicted by the camera's compass", async () => {
    const photo = await sharp(SPHERE)
      .withExif({ IFD3: { GPSImgDirection: '30/1', GPSAltitude: '9/1' } })
      .jpeg()
      .toBuffer();
    const gps = async (query) => tagsOf(await service.resize(photo, `m=all&w=20&${query}`));
    expect([(await gps('')).GPSImgDirection, (await gps('face=back')).GPSImgDirection]).toEqual([
      30,
      undefined,
    ]);
  });

  it('are left out of a flat view, which level still straightens', async () => {
    const file = await service.resize(await tilted, 'level&view=0,0,60&w=41&h=41&m=all&c=png&b=24');
    expect(await tagsIn(file)).toBeUndefined();
    const ahead = colourOfDirection([0, 0, 1]).map((level) => 255 * level);
    expect(maxDifference(pixelAt(await decoded(file), 20, 20), ahead)).toBeLessThan(1);
  });
});

it.each([
  ['view=0,0,180', /view.*180/],
  ['view=0,0', /view/],
  ['level&trim', /trim/],
  ['face=side', /face/],
  ['view=0,0,90&face=up', /face|view/],
  ['view=0,0,90&crop=0,0,9,9', /crop/],
])('refuses %s', async (query, detail) => {
  expectProblem(await service.upload(`/resize?${query}`, SPHERE), 400, 'invalid_parameter', detail);
});
