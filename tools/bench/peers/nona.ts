import type { Size } from '../../../src/base/raster.ts';

const INTERPOLATORS = { bicubic: 0, bilinear: 5 };

/** A script for Hugin's nona that draws one flat view of a sphere. Hugin turns the picture, where we turn the camera. */
export function nonaScript(
  path: string,
  sphere: Size,
  output: Size,
  [yaw, pitch, fov]: readonly number[],
  interpolator: keyof typeof INTERPOLATORS = 'bicubic',
): string {
  const [sinYaw, cosYaw, sinPitch, cosPitch] = [yaw, pitch].flatMap((degrees) =>
    [Math.sin, Math.cos].map((part) => part((degrees * Math.PI) / 180)),
  );
  const [y, p, r] = [
    Math.atan2(-sinYaw, cosYaw * cosPitch),
    Math.asin(-cosYaw * sinPitch),
    Math.atan2(sinYaw * sinPitch, cosPitch),
  ].map((radians) => ((radians * 180) / Math.PI).toFixed(8));
  return `p f0 w${output.width} h${output.height} v${fov} E0 R0
m i${INTERPOLATORS[interpolator]}
i w${sphere.width} h${sphere.height} f4 v360 y${y} p${p} r${r} n"${path}"
`;
}
