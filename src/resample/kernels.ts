import { FINE_POINTS } from './fine-points.ts';
import type { Kernel } from './kernel.ts';

/** This is larger than the rounding error in a distance, and smaller than any true gap between a pixel and a border. */
const NUDGE = 1e-9;

/** Nudged off centre, so that a pixel on the border between two outputs counts in exactly one of them. */
const box: Kernel = {
  radius: 0.5 + NUDGE,
  weight: (distance) => (Math.abs(distance - NUDGE) < 0.5 ? 1 : 0),
};

/** A kernel from its right half, which is only asked about distances from 0 to the radius. */
const symmetric = (radius: number, half: (distance: number) => number): Kernel => ({
  radius,
  weight: (distance) => (Math.abs(distance) > radius ? 0 : half(Math.abs(distance))),
});

function sinc(x: number): number {
  // Math.sin(n * Math.PI) is not quite zero, and an axis that keeps its size must keep its samples.
  if (Number.isInteger(x)) return x === 0 ? 1 : 0;
  return Math.sin(Math.PI * x) / (Math.PI * x);
}

const lanczos = (lobes: number): Kernel => symmetric(lobes, (x) => sinc(x) * sinc(x / lobes));

/** Cut at five sigmas, where the step to zero is under a 16-bit level. */
export const gaussian = (sigma: number, reach = 5): Kernel =>
  symmetric(reach * sigma, (x) => Math.exp(-0.5 * (x / sigma) ** 2));

/** Mitchell and Netravali's family of cubics: `b` blurs, `c` rings. */
const cubic = (b: number, c: number): Kernel =>
  symmetric(2, (x) =>
    x < 1
      ? 1 - b / 3 + x * x * (2 * b + c - 3 + x * (2 - 1.5 * b - c))
      : (2 - x) ** 2 * ((b / 6) * (2 - x) + c * (1 - x)),
  );

export const KNOTS_PER_PIXEL = 4;

/**
 * A uniform cubic B-spline with `KNOTS_PER_PIXEL` control points a pixel, given from the centre outward.
 * It can take any smooth shape, yet a weight costs only four multiplications by them.
 */
export function splineKernel(points: readonly number[]): Kernel {
  const padded = Float64Array.from([points[1], ...points, 0, 0, 0, 0]);
  return symmetric((points.length + 1) / KNOTS_PER_PIXEL, (x) => {
    const knot = Math.floor(x * KNOTS_PER_PIXEL);
    const t = x * KNOTS_PER_PIXEL - knot;
    const u = 1 - t;
    const outer = padded[knot] * u * u * u + padded[knot + 3] * t * t * t;
    const inner = padded[knot + 1] * (4 - 3 * t * t * (1 + u)) + padded[knot + 2] * (4 - 3 * u * u * (1 + t));
    return (outer + inner) / 6;
  });
}

const fine = (name: keyof typeof FINE_POINTS): Kernel => ({
  ...splineKernel(FINE_POINTS[name]),
  copiesAligned: true,
});

export const KERNELS = {
  lanczos3: lanczos(3),
  gaussian: gaussian(0.5),
  box,
  bilinear: symmetric(1, (x) => 1 - x),
  bspline: cubic(1, 0),
  bicubic: cubic(1 / 3, 1 / 3),
  catmullrom: cubic(0, 0.5),
  lanczos2: lanczos(2),
  nearest: { ...box, picks: true },
  'fine-softest': fine('fine-softest'),
  'fine-softer': fine('fine-softer'),
  'fine-soft': fine('fine-soft'),
  fine: fine('fine'),
  'fine-crisp': fine('fine-crisp'),
  'fine-crispest': fine('fine-crispest'),
} satisfies Record<string, Kernel>;

export type KernelName = keyof typeof KERNELS;

/** sizimg's names. */
export const KERNEL_ALIASES = {
  s: 'lanczos3',
  sinc: 'lanczos3',
  g: 'gaussian',
  lanczos: 'lanczos3',
  mitchell: 'bicubic',
  cubic: 'catmullrom',
  'catmull-rom': 'catmullrom',
  linear: 'bilinear',
  triangle: 'bilinear',
} as const;
