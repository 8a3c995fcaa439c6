import type { Given, Parameters } from '../parameter.ts';
import { choice } from '../value.ts';
import { PICTURE_PARAMETERS } from './picture.ts';

const { quality, effort, lossless, subsampling, kernel, linear, level, recenter, background, tonemap } =
  PICTURE_PARAMETERS;

export const TILE_PARAMETERS = {
  codec: {
    aliases: ['c', 'format'],
    summary: 'The format of the tiles.',
    value: choice(['jpeg', 'png', 'webp', 'avif'], { jpg: 'jpeg' }),
    default: 'jpeg',
  },
  ...{ quality, effort, lossless, subsampling, level, recenter, background, kernel, linear, tonemap },
} as const satisfies Parameters;

/** The service's defaults may hold more than a tile can use. */
export function tileParametersIn(
  given: Readonly<Record<string, unknown>>,
): Given<typeof TILE_PARAMETERS> & { codec: string } {
  const own = Object.entries(given).filter(([name]) => name in TILE_PARAMETERS);
  return {
    ...Object.fromEntries(own),
    codec: TILE_PARAMETERS.codec.value.parse(String(given.codec)) ?? 'jpeg',
  };
}
