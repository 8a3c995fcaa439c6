import { analyseImage } from './analyse.ts';
import { makeCanvas } from './canvas.ts';
import { describeImage } from './describe.ts';
import { digestFile } from './digest.ts';
import { transformKeeping } from './keeping.ts';
import { measurePyramid } from './tiles/pyramid.ts';
import { makeTile } from './tiles/tile.ts';
import { transformImage } from './transform.ts';
import { makeSet } from './variants/make-set.ts';

/** Everything that a worker can be asked for. Requests and results are plain data. */
export const JOBS = {
  transform: transformImage,
  transformKeeping,
  variants: makeSet,
  analyse: analyseImage,
  canvas: makeCanvas,
  describe: describeImage,
  digest: digestFile,
  pyramid: measurePyramid,
  tile: makeTile,
};

export type JobName = keyof typeof JOBS;
export type RequestOf<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[0];
export type ResultOf<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;
