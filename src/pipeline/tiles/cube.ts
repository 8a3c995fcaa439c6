import { areaOf, createRaster, type Raster } from '../../base/raster.ts';
import type { Rows } from '../../base/rows.ts';
import type { SourceImage } from '../../codecs/reader.ts';
import { withSampleType } from '../../operations/convert.ts';
import type { Step } from '../../operations/operation.ts';
import { frameBytes } from '../../operations/operation.ts';
import type { Options } from '../../options/options.ts';
import { type Face, viewOfFace } from '../../options/view.ts';
import { KERNELS } from '../../resample/kernels.ts';
import { resample } from '../../resample/resample.ts';
import { RADIANS } from '../../resample/sphere/basis.ts';
import type { Job } from '../host.ts';
import type { Limits } from '../limits.ts';
import { checkPagePixels, checkPixels } from '../limits.ts';
import { planFlow } from '../plan/flow.ts';
import { planGeometry } from '../plan/geometry.ts';
import { metadataBytes, OUTPUT_COPIES } from '../plan/memory.ts';
import { profileToConvert } from '../plan/profile.ts';
import { withPlan } from '../probe.ts';
import { rastersOf, run } from '../run/run.ts';
import type { Facts } from '../source/facts.ts';
import { factsOf } from '../source/facts.ts';
import type { OpenFile } from '../source/open.ts';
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
  /** The margin around a face at level 1, in pixels. */
  readonly margin: number;
  /** The faces that were drawn. The cube's pictures are each one's levels in turn, at 8 bits and in sRGB. */
  readonly faces: readonly Face[];
}

/** All levels of a face together take this many times the memory of the last one. */
const LEVELS_SHARE = 4 / 3;

export function cutTile(
  cube: Cube,
  pictures: readonly Rows[],
  { face, level, row, column }: TilePlace,
): Raster | undefined {
  const index = cube.faces.indexOf(face);
  if (index < 0 || level > cube.levels || Math.max(row, column) >= tilesAcross(level)) return undefined;
  const rows = pictures[index * (cube.levels + 1) + level];
  const tileSize = tileSizeOf(cube, level);
  const tile = createRaster({ width: tileSize, height: tileSize }, rows.channels, 'uint8');
  const [left, top] = [column, row].map((count) => cube.margin * scaleOf(level) + count * tileSize);
  for (let y = 0; y < tileSize; y++)
    rows.copy(left, top + y, tileSize, tile.data as Uint8Array, y * tileSize * rows.channels);
  return tile;
}

function withLowerLevels(last: Raster, levels: number, { kernel, linear }: Options): Raster[] {
  const all = [last];
  while (all.length <= levels)
    all.unshift(resample(all[0], { width: all[0].width / 2, height: all[0].height / 2 }, { kernel, linear }));
  return all;
}

const TO_EIGHT_BITS: Step = { access: 'row', run: (frame) => withSampleType(frame, 'uint8') };

/** Plans a view for each face, `side` pixels across. All of them are drawn from one decode and one pass of the core. */
function planFaces(
  names: readonly Face[],
  side: number,
  fov: number,
  asked: Options,
  facts: Facts,
  limits: Limits,
) {
  const { header, blocks } = facts;
  const size = { width: side, height: side };
  if (!facts.offers?.drawing) checkPagePixels(header, limits, asked.page);
  checkPixels('output', size, 1, limits);
  const destination = { type: header.sampleType, profile: profileToConvert(facts) };
  const flows = names.map((face) => {
    const options = { ...asked, ...size, view: viewOfFace(face, fov), page: 1 };
    return planFlow(options, facts, planGeometry(options, facts), destination, limits);
  });
  const [{ core, path, tones, costs, memory, steps }] = flows;
  const channels = steps.reduce((last, { changes }) => changes?.channels ?? last, header.channels);
  const drawing = OUTPUT_COPIES * frameBytes({ ...size, channels, type: core.type });
  const kept = names.length * LEVELS_SHARE * areaOf(size) * channels;
  const branches = flows.map((flow) => ({ core, steps: [...flow.steps, TO_EIGHT_BITS] }));
  return { path, tones, costs, branches, memory: memory + metadataBytes(blocks) + drawing + kept };
}

export function drawCube(
  file: OpenFile,
  names: readonly Face[],
  options: Options,
  job: Job,
): Promise<{ cube: Cube; rasters: Raster[] }> {
  const pyramid = pyramidOf(file.image.header, file.image.metadata());
  // Each halving reaches a kernel's radius further, in pixels that are twice as large as the last one's.
  const margin = 2 * Math.ceil(KERNELS[options.kernel].radius);
  const side = faceSizeOf(pyramid) + 2 * margin * scaleOf(pyramid.levels);
  const fov = (2 * Math.atan(side / faceSizeOf(pyramid))) / RADIANS;
  const planning = {
    options,
    factsOf: (image: SourceImage) => factsOf(file.codec, image),
    plan: (facts: Facts) => planFaces(names, side, fov, options, facts, job.limits),
  };
  return withPlan(file.image, planning, job, async (work, frames) => {
    const { pictures } = await run(work, frames, job);
    const rasters = await job.watch.time('resample', () =>
      pictures.flatMap(rastersOf).flatMap((face) => withLowerLevels(face, pyramid.levels, options)),
    );
    return { cube: { ...pyramid, margin, faces: names }, rasters };
  });
}
