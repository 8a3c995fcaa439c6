import { TruesizeError } from '../../base/errors.ts';
import { rowsOf } from '../../base/rows.ts';
import { raw } from '../../codecs/raw/index.ts';
import { stillHeader } from '../../codecs/shared/still.ts';
import type { Options } from '../../options/options.ts';
import { FACE_NAMES, type Face } from '../../options/view.ts';
import type { Host } from '../host.ts';
import { startJob } from '../host.ts';
import type { Limits } from '../limits.ts';
import { makePlan } from '../plan/plan.ts';
import type { EncodedImage } from '../result.ts';
import { framesInMemory } from '../source/frames.ts';
import type { Input } from '../source/open.ts';
import { withFile } from '../source/open.ts';
import { produce } from '../transform.ts';
import { type Cube, cutTile, drawCube } from './cube.ts';
import type { TilePlace } from './pyramid.ts';

export interface TileRequest {
  /** Names the cube, which the worker keeps for the next tile. */
  readonly key: string;
  /** May be left out where the worker is thought to have the cube. */
  readonly image?: Input;
  /** The faces that are drawn. Default: all. */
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

/** Gives undefined if the worker no longer has the cube and the request came without the image. */
export async function makeTile(
  { key, image, faces = FACE_NAMES, place, options, limits }: TileRequest,
  host: Host,
): Promise<EncodedImage | undefined> {
  const job = startJob(host, limits);
  let kept = host.kept?.get(key);
  if (!kept && image) {
    const { cube, rasters } = await withFile(image, {}, (file) => drawCube(file, faces, options, job));
    host.kept?.set(key, cube, rasters);
    kept = { facts: cube, pictures: rasters.map(rowsOf) };
  }
  if (!kept) return undefined;
  const cube = kept.facts as Cube;
  const tile = cutTile(cube, kept.pictures, place);
  if (!tile)
    throw new TruesizeError(
      'not_found',
      `There is no such tile. The pyramid's levels are 0 to ${cube.levels}.`,
    );
  const { width, height, channels } = tile;
  const facts = {
    codec: raw,
    header: stillHeader({ width, height, channels, bitsPerPixel: 8 * channels }),
    blocks: {},
  };
  // The cube has been turned already.
  const plan = makePlan({ ...options, level: undefined, recenter: undefined }, facts, limits);
  return produce(plan, facts, framesInMemory(tile), job);
}
