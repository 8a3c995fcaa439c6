import type { Pose } from '../resample/sphere/basis.ts';
import { custom, parseNumbers, withUnit } from './value.ts';

export interface View extends Pose {
  /** Degrees from the left edge to the right. */
  readonly fov: number;
}

export const FACES = {
  front: { yaw: 0, pitch: 0 },
  right: { yaw: 90, pitch: 0 },
  back: { yaw: 180, pitch: 0 },
  left: { yaw: -90, pitch: 0 },
  up: { yaw: 0, pitch: 90 },
  down: { yaw: 0, pitch: -90 },
};

export type Face = keyof typeof FACES;

export const FACE_NAMES = Object.keys(FACES) as Face[];

export const viewOfFace = (face: Face, fov = 90): View => ({ ...FACES[face], roll: 0, fov });

const DEGREES = /deg|°/;

/** Below this, single precision could no longer place a pixel. */
const LEAST_FOV = 0.1;

export const view = withUnit(
  custom(
    `yaw,pitch,fov and perhaps roll, in degrees, with a pitch from -90 to 90 and a fov from ${LEAST_FOV} to below 180`,
    '30,-10,90',
    (text): View | undefined => {
      const [yaw, pitch, fov, roll = 0] = parseNumbers(text, 3) ?? parseNumbers(text, 4) ?? [];
      return Math.abs(pitch) <= 90 && fov >= LEAST_FOV && fov < 180
        ? { yaw: yaw % 360, pitch, fov, roll: roll % 360 }
        : undefined;
    },
  ),
  DEGREES,
);

export const pose = withUnit(
  custom(
    'yaw,pitch,roll in degrees, of which the last two may be left out',
    '90,0,0',
    (text): Pose | undefined => {
      const [yaw, pitch = 0, roll = 0] = [1, 2, 3].flatMap((count) => parseNumbers(text, count) ?? []);
      return yaw === undefined ? undefined : { yaw: yaw % 360, pitch: pitch % 360, roll: roll % 360 };
    },
  ),
  DEGREES,
);
