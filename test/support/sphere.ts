import { painted } from './images.ts';

// The sphere's geometry in closed form. It shares nothing with the source.

export const RADIANS = Math.PI / 180;

/** x to the right, y up and z ahead. */
export const directionOf = (longitude, latitude) => [
  Math.cos(latitude) * Math.sin(longitude),
  Math.sin(latitude),
  Math.cos(latitude) * Math.cos(longitude),
];

export const sphereDirection = (x, y, width, height) =>
  directionOf(((x + 0.5) / width - 0.5) * 2 * Math.PI, (0.5 - (y + 0.5) / height) * Math.PI);

function turnedInPlane(a, b, degrees) {
  const [sin, cos] = [Math.sin(degrees * RADIANS), Math.cos(degrees * RADIANS)];
  return [a * cos + b * sin, b * cos - a * sin];
}

/** Where a camera with this pose sees `direction` of its own. */
export function turned([x, y, z], [yaw, pitch, roll = 0]) {
  [x, y] = turnedInPlane(x, y, roll);
  [y, z] = turnedInPlane(y, z, pitch);
  [x, z] = turnedInPlane(x, z, yaw);
  return [x, y, z];
}

export function viewDirection(x, y, width, height, [yaw, pitch, fov, roll]) {
  const ray = [x + 0.5 - width / 2, height / 2 - y - 0.5, width / 2 / Math.tan((fov * RADIANS) / 2)];
  return turned(
    ray.map((part) => part / Math.hypot(...ray)),
    [yaw, pitch, roll],
  );
}

export const colourOfDirection = (direction) => direction.map((part) => 0.5 + 0.45 * part);

/** A picture whose every colour names the direction that its pixel stands for. */
export const compass = (
  width,
  height,
  type = 'uint16',
  directionAt = (x, y) => sphereDirection(x, y, width, height),
) => painted(width, height, 3, type, (x, y, c) => colourOfDirection(directionAt(x, y))[c]);

/** Within half a pixel of a source's pole, a footprint goes all the way round it, and so has no longitude. */
const POLE = Math.cos(Math.PI / 512);

/** The largest angle, in radians, between what a pixel of a compass 512 wide names and what it should. */
export function worstAngle(
  { width, height, channels, data },
  directionAt,
  { max = 65535, pole = [0, 1, 0] } = {},
) {
  let [worst, compared] = [0, 0];
  for (let i = 0; i < width * height; i++) {
    const expected = directionAt(i % width, Math.floor(i / width));
    if (!expected || Math.abs(expected.reduce((sum, part, c) => sum + part * pole[c], 0)) > POLE) continue;
    const found = [0, 1, 2].map((c) => data[i * channels + c] / max - 0.5);
    const length = Math.hypot(...found);
    worst = Math.max(worst, Math.hypot(...found.map((part, c) => part / length - expected[c])));
    compared++;
  }
  if (compared === 0) throw new Error('No pixel was compared.');
  return worst;
}
