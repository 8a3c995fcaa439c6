import { panorama } from '../panorama.ts';
import type { Parameters } from '../parameter.ts';
import { boolean, choice, notASwitch, point } from '../value.ts';
import { FACE_NAMES, pose, view } from '../view.ts';

export const PANORAMA_PARAMETERS = {
  panorama: {
    aliases: ['p'],
    summary:
      'What lies past the edges. `hw` wraps a 360° cylinder, `hwvp` also pinches the poles of a sphere, and `auto` reads the GPano tags.',
    value: notASwitch(panorama, 'panorama', 'auto'),
  },
  shift: {
    summary: 'Moves the picture right and down by that many source pixels. With `p=hw` it turns a panorama.',
    value: point('0.5,0'),
  },
  view: {
    summary:
      'A flat picture of a sphere, `width` by `height`. Yaw grows to the right of the middle and pitch upwards; `fov` is horizontal.',
    value: view,
  },
  face: {
    summary: 'A face of the cube around a sphere: a square view of 90 degrees.',
    value: choice(FACE_NAMES, { top: 'up', bottom: 'down' }),
  },
  recenter: {
    aliases: ['recentre'],
    summary: 'The sphere again, turned so that this direction is in the middle.',
    value: pose,
  },
  level: {
    summary: "Undoes the pitch and roll in a sphere's GPano tags, so that its horizon is straight.",
    value: boolean,
  },
} as const satisfies Parameters;
