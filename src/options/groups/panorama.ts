import { panorama } from '../panorama.ts';
import type { Parameters } from '../parameter.ts';
import { notASwitch, point } from '../value.ts';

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
} as const satisfies Parameters;
