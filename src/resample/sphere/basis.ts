/** A direction's components to the right, up and ahead. */
export type Vector = readonly [x: number, y: number, z: number];

/** A rotation, as the directions in which a camera's right, top and lens point. */
export type Basis = readonly [right: Vector, up: Vector, ahead: Vector];

/** Degrees. Yaw grows to the right and pitch upwards, and a positive roll turns the camera clockwise. */
export interface Pose {
  readonly yaw: number;
  readonly pitch: number;
  readonly roll: number;
}

export const RADIANS = Math.PI / 180;

export function basisOf({ yaw, pitch, roll }: Pose): Basis {
  const [[sinYaw, cosYaw], [sinPitch, cosPitch], [sinRoll, cosRoll]] = [yaw, pitch, roll].map((degrees) => [
    Math.sin(degrees * RADIANS),
    Math.cos(degrees * RADIANS),
  ]);
  const unrolled: Basis = [
    [cosYaw, 0, -sinYaw],
    [-sinPitch * sinYaw, cosPitch, -sinPitch * cosYaw],
    [cosPitch * sinYaw, sinPitch, cosPitch * cosYaw],
  ];
  return compose(unrolled, [
    [cosRoll, -sinRoll, 0],
    [sinRoll, cosRoll, 0],
    [0, 0, 1],
  ]);
}

/** Straight up or down, yaw and roll are one turn, which is given as yaw. */
export function poseOf([right, up, ahead]: Basis): Pose {
  const level = Math.hypot(ahead[0], ahead[2]);
  const pitch = Math.atan2(ahead[1], level) / RADIANS;
  if (level < 1e-9) return { yaw: Math.atan2(-right[2], right[0]) / RADIANS, pitch, roll: 0 };
  return {
    yaw: Math.atan2(ahead[0], ahead[2]) / RADIANS,
    pitch,
    roll: Math.atan2(-right[1], up[1]) / RADIANS,
  };
}

/** A direction that is given in the camera's terms, in those of what the camera stands in. */
export function rotate([right, up, ahead]: Basis, [x, y, z]: Vector): Vector {
  const along = (axis: number) => x * right[axis] + y * up[axis] + z * ahead[axis];
  return [along(0), along(1), along(2)];
}

export const compose = (outer: Basis, [right, up, ahead]: Basis): Basis => [
  rotate(outer, right),
  rotate(outer, up),
  rotate(outer, ahead),
];

export function invert([right, up, ahead]: Basis): Basis {
  const row = (axis: number): Vector => [right[axis], up[axis], ahead[axis]];
  return [row(0), row(1), row(2)];
}
