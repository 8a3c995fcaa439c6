import { createRaster, type Raster } from '../../src/base/raster.ts';
import { RADIANS } from '../../src/resample/sphere/basis.ts';

// Polished balls on a tiled floor, traced from their midst. The manual's pictures need nobody's photograph.

type Triple = readonly number[];

const dot = (a: Triple, b: Triple) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const along = (from: Triple, direction: Triple, distance: number) =>
  from.map((part, i) => part + distance * direction[i]);
const mix = (a: Triple, b: Triple, share: number) => a.map((part, i) => part + share * (b[i] - part));

const FLOOR = -1;
const SUN = [-0.5, 0.7, -0.51];
const [HAZE, ZENITH, LIGHT_TILE, DARK_TILE] = [
  [0.8, 0.85, 0.9],
  [0.06, 0.22, 0.65],
  [0.85, 0.8, 0.7],
  [0.1, 0.13, 0.17],
];

const BALLS = [
  [0, 4, 1, [0.8, 0.05, 0.04]],
  [-23, 3.6, 0.5, [0.95, 0.6, 0.02]],
  [24, 3.9, 0.62, [0.02, 0.4, 0.42]],
  [80, 3.4, 1.1, [0.05, 0.15, 0.7]],
  [128, 2.6, 0.4, [0.9, 0.9, 0.9]],
  [180, 3.2, 0.9, [0.95, 0.3, 0.02]],
  [-125, 5, 1.4, [0.3, 0.08, 0.5]],
  [-78, 2.8, 0.65, [0.1, 0.5, 0.08]],
].map((ball) => {
  const [yaw, distance, radius, colour] = ball as [number, number, number, Triple];
  return {
    centre: [distance * Math.sin(yaw * RADIANS), FLOOR + radius, distance * Math.cos(yaw * RADIANS)],
    radius,
    colour,
  };
});

function nearestBall(from: Triple, direction: Triple) {
  let nearest: { ball: (typeof BALLS)[number]; distance: number } | undefined;
  for (const ball of BALLS) {
    const offset = along(ball.centre, from, -1);
    const ahead = dot(offset, direction);
    const distance = ahead - Math.sqrt(ball.radius ** 2 + ahead ** 2 - dot(offset, offset));
    if (distance > 1e-6 && distance < (nearest?.distance ?? Infinity)) nearest = { ball, distance };
  }
  return nearest;
}

function sky(direction: Triple): Triple {
  const [x, z] = [direction[0], direction[2]].map((part) => part / (direction[1] + 0.15));
  const wisps = [1, 2.3, 5.1, 11].reduce(
    (sum, k) => sum + (Math.sin(k * x + 2 * Math.sin(k * z + k)) * Math.cos(0.7 * k * z - k)) / k,
    0,
  );
  const blue = mix(HAZE, ZENITH, Math.sqrt(direction[1]));
  return mix(
    blue,
    [1, 1, 1],
    Math.min(
      1,
      Math.max(0, wisps - 0.3) * Math.min(1, 3 * direction[1]) + Math.max(0, dot(direction, SUN)) ** 300 * 3,
    ),
  );
}

/** In linear light. */
function trace(from: Triple, direction: Triple, bounces: number): Triple {
  const hit = nearestBall(from, direction);
  if (hit) {
    const point = along(from, direction, hit.distance);
    const normal = along(point, hit.ball.centre, -1).map((part) => part / hit.ball.radius);
    const lit = hit.ball.colour.map((part) => part * (0.25 + 0.85 * Math.max(0, dot(normal, SUN))));
    const facing = dot(direction, normal);
    return bounces
      ? mix(
          lit,
          trace(point, along(direction, normal, -2 * facing), bounces - 1),
          0.1 + 0.7 * (1 + facing) ** 4,
        )
      : lit;
  }
  if (direction[1] >= 0) return sky(direction);
  const distance = (FLOOR - from[1]) / direction[1];
  const point = along(from, direction, distance);
  const tile = (Math.floor(1.5 * point[0]) + Math.floor(1.5 * point[2])) % 2 ? LIGHT_TILE : DARK_TILE;
  return mix(
    HAZE,
    nearestBall(point, SUN) ? tile.map((part) => 0.3 * part) : tile,
    Math.exp(-((distance / 14) ** 2)),
  );
}

export function traceSphere(width: number): Raster {
  const raster = createRaster({ width, height: width / 2 }, 3, 'uint8');
  for (let i = 0; i < raster.data.length / 3; i++) {
    const [yaw, pitch] = [(i % width) + 0.5 - width / 2, width / 4 - Math.floor(i / width) - 0.5].map(
      (pixels) => (2 * Math.PI * pixels) / width,
    );
    const light = trace(
      [0, 0, 0],
      [Math.cos(pitch) * Math.sin(yaw), Math.sin(pitch), Math.cos(pitch) * Math.cos(yaw)],
      2,
    );
    raster.data.set(
      light.map((part) => 255 * Math.min(1, part) ** (1 / 2.2)),
      3 * i,
    );
  }
  return raster;
}
