import { TruesizeError } from '../../base/errors.ts';
import type { Raster } from '../../base/raster.ts';
import { Stopwatch } from '../../base/stopwatch.ts';
import type { SourceImage } from '../../codecs/codec.ts';
import { raw } from '../../codecs/raw/index.ts';
import type { Options } from '../../options/options.ts';
import { FACE_NAMES, type Face } from '../../options/view.ts';
import type { Host } from '../host.ts';
import type { Limits } from '../limits.ts';
import { type Input, withFile } from '../open.ts';
import { type EncodedImage, transformOpened } from '../transform.ts';
import { type Cube, cutTile, drawCube, rastersOf } from './cube.ts';
import type { TilePlace } from './pyramid.ts';

export interface TileRequest {
  /** Names the cube, which the worker keeps for the next tile. */
  readonly key: string;
  /** May be left out where the worker is thought to have the cube. */
  readonly image?: Input;
  /** Those that are drawn. Default: all. */
  readonly faces?: readonly Face[];
  readonly place: TilePlace;
  readonly options: Options;
  readonly limits: Limits;
}

/** All of the options that the cube depends on. The others only decide how a tile is written. */
export const cubeOptionsOf = ({ kernel, linear, level, recenter, background, tonemap }: Options) => ({
  kernel,
  linear,
  level,
  recenter,
  background,
  tonemap,
});

function imageOf(raster: Raster): SourceImage {
  const { width, height, channels } = raster;
  const colourModel = channels > 2 ? 'rgb' : 'grey';
  return {
    header: {
      width,
      height,
      channels,
      orientation: 1,
      sampleType: 'uint8',
      bitsPerPixel: 8 * channels,
      colourModel,
      frames: 1,
    },
    metadata: () => ({}),
    decode: async () => [raster],
  };
}

/** Gives undefined if it has neither the cube nor the image. */
export async function makeTile(
  { key, image, faces = FACE_NAMES, place, options, limits }: TileRequest,
  host: Host,
): Promise<EncodedImage | undefined> {
  const watch = new Stopwatch();
  let cube = host.kept?.get(key) as Cube | undefined;
  if (!cube && image) {
    cube = await withFile(image, {}, (file) => drawCube(file, faces, options, limits, host, watch));
    host.kept?.set(
      key,
      cube,
      rastersOf(cube).map(({ data }) => data),
    );
  }
  if (!cube) return undefined;
  const tile = cutTile(cube, place);
  if (!tile)
    throw new TruesizeError(
      'not_found',
      `There is no such tile. The pyramid's levels are 0 to ${cube.levels}.`,
    );
  const opened = { codec: raw, image: imageOf(tile), extraHeaders: [], usesSystemFonts: false };
  return transformOpened(opened, { ...options, level: undefined, recenter: undefined }, limits, host, watch);
}
