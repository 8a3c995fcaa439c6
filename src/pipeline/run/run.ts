import type { Colour, Raster } from '../../base/raster.ts';
import type { Animation } from '../../codecs/reader.ts';
import type { WriterInput } from '../../codecs/writer.ts';
import type { StepContext } from '../../operations/operation.ts';
import { coloursIn } from '../../operations/palette/census.ts';
import { MOST_COLOURS } from '../../options/colour.ts';
import type { Host, Job, Reuse } from '../host.ts';
import { checkCosts, secondsFor } from '../plan/cost.ts';
import type { Frame, Frames } from '../source/frames.ts';
import { rasterOf } from '../source/frames.ts';
import { resampleFrame, resampleToPlanes } from './core.ts';
import { runSteps } from './steps.ts';
import type { Branch, CorePass, Work } from './work.ts';
import { frameCountOf } from './work.ts';

export interface Outputs {
  /** One for each branch, in a form that a writer takes. */
  readonly pictures: readonly WriterInput[];
  /** The colours of the source's frames, where the work lists them and they would fit in a palette. */
  readonly sourceColours?: readonly Colour[];
}

/** Refuses work that has no chance within the time limit, and otherwise waits for its memory. */
export async function admit({ costs, memory }: Work, { host, limits }: Job): Promise<void> {
  checkCosts(costs, limits);
  await host.reserve(memory, secondsFor(costs));
}

export const withTones = (frame: Frame, { tones }: Work): Frame =>
  tones ? { kind: 'raster', raster: tones(rasterOf(frame)) } : frame;

/** The frames of a picture that did not stay in planes. */
export function rastersOf(picture: WriterInput): readonly Raster[] {
  if (picture.kind === 'planes') throw new Error('Whole pixels were expected, not planes.');
  return picture.kind === 'rows' ? [picture.raster] : picture.frames;
}

export const pictureOf = (frames: readonly Raster[], animation?: Animation): WriterInput =>
  animation ? { kind: 'frames', frames, animation } : { kind: 'rows', raster: frames[0] };

/** Takes one frame down every branch. Gives each branch's finished frame, or its planes. */
async function feed(
  frame: Frame,
  branches: readonly Branch[],
  host: Host,
  reuse?: Reuse,
): Promise<Raster[][]> {
  const results: Raster[][] = [];
  let shared: { core?: CorePass; raster: Raster; context: StepContext } | undefined;
  for (const { core, planes, steps } of branches) {
    if (core && planes && frame.kind === 'planes') {
      results.push(await resampleToPlanes(frame.planes, core, planes, host, reuse));
      continue;
    }
    const resampled = (pass: CorePass) =>
      reuse?.(pass, () => resampleFrame(frame, pass, host)) ?? resampleFrame(frame, pass, host);
    if (!shared || shared.core !== core)
      shared = {
        core,
        raster: core ? await resampled(core) : rasterOf(frame),
        context: {},
      };
    results.push([await runSteps(steps, shared.raster, shared.context)]);
  }
  return results;
}

/** Does the pixel work of every kind of job. It reads each frame once, and lets go of it before it reads the next. */
export async function run(work: Work, frames: Frames, job: Job): Promise<Outputs> {
  const { branches, animation } = work;
  const { host, watch } = job;
  const { part } = frames;
  const own = host.reuse;
  const reuse: Reuse | undefined =
    own && part && !work.tones ? (key, make) => own([part, key], make) : undefined;
  const made = branches.map((): Raster[] => []);
  let sourceColours: readonly Colour[] | undefined = work.listsColours ? [] : undefined;
  try {
    await admit(work, job);
    for (let left = frameCountOf(work); left > 0; left--) {
      const frame = await watch.time('decode', () => frames.next());
      const results = await watch.time('resample', () => {
        sourceColours &&=
          frame.kind === 'raster' ? coloursIn([frame.raster], MOST_COLOURS, sourceColours) : undefined;
        return feed(withTones(frame, work), branches, host, reuse);
      });
      for (const [i, rasters] of results.entries()) made[i].push(...rasters);
    }
  } finally {
    await frames.close();
  }
  const pictures = branches.map(
    ({ planes: format }, i): WriterInput =>
      format ? { ...format, kind: 'planes', planes: made[i] } : pictureOf(made[i], animation),
  );
  return { pictures, sourceColours };
}
