import { createRaster, type Raster } from '../../base/raster.ts';
import { rowsOf } from '../../base/rows.ts';
import type { Stopwatch } from '../../base/stopwatch.ts';
import { withSampleType } from '../../operations/convert.ts';
import type { Options } from '../../options/options.ts';
import { type Face, viewOfFace } from '../../options/view.ts';
import { KERNELS } from '../../resample/kernels.ts';
import { resample } from '../../resample/resample.ts';
import { RADIANS } from '../../resample/sphere/basis.ts';
import { decodeFrames } from '../decode.ts';
import { withOutputTones } from '../display.ts';
import type { Host } from '../host.ts';
import type { Limits } from '../limits.ts';
import type { OpenFile } from '../open.ts';
import { planGeometry } from '../plan/geometry.ts';
import { makePlan } from '../plan/plan.ts';
import type { SourceFacts } from '../plan/source.ts';
import { resampleFrame } from '../resample.ts';
import { applyStages } from '../run-stages.ts';
import { SPHERE_STAGES } from '../stages/index.ts';
import { withStreams } from '../transform.ts';
import {
  faceSizeOf,
  type Pyramid,
  pyramidOf,
  scaleOf,
  type TilePlace,
  tileSizeOf,
  tilesAcross,
} from './pyramid.ts';

/*
 * A face is drawn once, at its last level, and halved for each level before. It is drawn with a margin, so that the
 * filter sees across its edges and the faces meet at every level. A tile is then only a cut.
 */

export interface Cube extends Pyramid {
  /** At level 1. */
  readonly margin: number;
  /** Each level of each face, at 8 bits and in sRGB. */
  readonly faces: Partial<Record<Face, readonly Raster[]>>;
}

/** Of all its levels together, over the last one alone. */
const LEVELS_SHARE = 4 / 3;

export const rastersOf = ({ faces }: Cube): Raster[] => Object.values(faces).flat();

export function cutTile(cube: Cube, { face, level, row, column }: TilePlace): Raster | undefined {
  const [whole, tileSize] = [cube.faces[face]?.[level], tileSizeOf(cube, level)];
  if (!whole || Math.max(row, column) >= tilesAcross(level)) return undefined;
  const [rows, tile] = [
    rowsOf(whole),
    createRaster({ width: tileSize, height: tileSize }, whole.channels, 'uint8'),
  ];
  const [left, top] = [column, row].map((count) => cube.margin * scaleOf(level) + count * tileSize);
  for (let y = 0; y < tileSize; y++)
    rows.copy(left, top + y, tileSize, tile.data as Uint8Array, y * tileSize * whole.channels);
  return tile;
}

function withLowerLevels(last: Raster, levels: number, { kernel, linear }: Options): Raster[] {
  const all = [last];
  while (all.length <= levels)
    all.unshift(resample(all[0], { width: all[0].width / 2, height: all[0].height / 2 }, { kernel, linear }));
  return all;
}

export function drawCube(
  { codec, image }: OpenFile,
  names: readonly Face[],
  asked: Options,
  limits: Limits,
  host: Host,
  watch: Stopwatch,
): Promise<Cube> {
  const facts = { codec, header: image.header, blocks: image.metadata() };
  const pyramid = pyramidOf(facts.header, facts.blocks);
  // Each halving reaches a kernel's radius further, in pixels that are twice as large as the last one's.
  const margin = 2 * Math.ceil(KERNELS[asked.kernel].radius);
  const side = faceSizeOf(pyramid) + 2 * margin * scaleOf(pyramid.levels);
  const fov = (2 * Math.atan(side / faceSizeOf(pyramid))) / RADIANS;
  const optionsFor = (face: Face): Options => ({
    ...asked,
    view: viewOfFace(face, fov),
    width: side,
    height: side,
    page: 1,
    codec: 'png',
    eightBits: true,
  });
  const own = { ...limits, maxOutputPixels: undefined };

  return withStreams(facts, image, async (source: SourceFacts) => {
    const options = optionsFor(names[0]);
    const plan = makePlan(options, source, own);
    await host.reserve(plan.memory + names.length * LEVELS_SHARE * side ** 2 * plan.content.channels);
    const { frames, close } = await watch.time('decode', () => decodeFrames(image, plan, watch));
    const faces: Cube['faces'] = {};
    await watch.time('resample', async () => {
      const job = withOutputTones({ options, source, plan, host }, frames);
      const sphere = await resampleFrame(job, frames.splice(0)[0], plan.axes, plan.workingType).finally(
        close,
      );
      for (const face of names) {
        const { projection } = planGeometry(optionsFor(face), source);
        const drawn = await applyStages({ ...job, plan: { ...job.plan, projection } }, SPHERE_STAGES, sphere);
        faces[face] = withLowerLevels(withSampleType(drawn, 'uint8'), pyramid.levels, options);
      }
    });
    return { ...pyramid, margin, faces };
  });
}
