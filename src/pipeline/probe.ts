import { turnForOrientation } from '../base/orientation.ts';
import type { Raster, Region } from '../base/raster.ts';
import type { SourceImage } from '../codecs/reader.ts';
import { codecNamed } from '../codecs/registry.ts';
import { rescaled } from '../geometry/framing.ts';
import { exceedsWhite } from '../operations/drago.ts';
import { findPicture } from '../operations/trim.ts';
import type { Options } from '../options/options.ts';
import { ATTENTION_SIDE, mostStriking } from '../sharp/attention.ts';
import { searchFaces } from './face-search.ts';
import { findGainMap } from './gain-map.ts';
import type { Job } from './host.ts';
import { checkPagePixels, checkSourcePixels } from './limits.ts';
import { decodedBytes } from './plan/memory.ts';
import type { Plan } from './plan/plan.ts';
import { resampleFrame } from './run/core.ts';
import { admit, withTones } from './run/run.ts';
import type { Work } from './run/work.ts';
import { frameCountOf } from './run/work.ts';
import { decodeFrames, withFallback } from './source/decode.ts';
import type { Facts } from './source/facts.ts';
import type { Frame, Frames } from './source/frames.ts';
import { rasterOf } from './source/frames.ts';

// Some of what a plan needs can only be learnt from the pixels. It is found here, before the plan is made.

/** What the probe needs to know of a plan. */
type Probeable = Work & Pick<Plan, 'path' | 'searched'>;

export interface Planning<P extends Probeable> {
  readonly options: Options;
  /** What the headers tell. */
  factsOf(image: SourceImage): Facts;
  /** It may be called for drafts too, before all facts are known. */
  plan(facts: Facts): P;
}

/** Finds facts in a source's pixels, and holds the frames that it has decoded until the runner takes them over. */
class Probe<P extends Probeable> {
  readonly #image: SourceImage;
  readonly #planning: Planning<P>;
  readonly #job: Job;
  #frames?: Frames;

  constructor(image: SourceImage, planning: Planning<P>, job: Job) {
    this.#image = image;
    this.#planning = planning;
    this.#job = job;
  }

  /** Each finding may depend on those before it. */
  async findFacts(): Promise<Facts> {
    const { options, factsOf } = this.#planning;
    const { trim = false, position, fit } = options;
    let facts: Facts = {
      ...factsOf(this.#image),
      gainMap: await findGainMap(this.#image, options, this.#job.limits),
    };
    if (trim !== false) facts = { ...facts, ...(await this.#findBorder(facts, trim)) };
    if (facts.header.sampleType === 'float32') facts = { ...facts, ...(await this.#findPeak(facts)) };
    if (position === 'face' && fit === 'cover') facts = { ...facts, ...(await this.#findFaces(facts)) };
    if (typeof position === 'string' && fit === 'cover' && !facts.focus)
      facts = { ...facts, ...(await this.#findFocus(facts)) };
    return facts;
  }

  /** The source's frames for a plan. If the probe has begun to decode them, the plan has taken the same path. */
  framesFor({ path, animation }: Pick<P, 'path' | 'animation'>): Frames {
    this.#frames ??= decodeFrames(this.#image, path, animation !== undefined, this.#job);
    return this.#frames;
  }

  async close(): Promise<void> {
    await this.#frames?.close();
  }

  async #findBorder(facts: Facts, tolerance: number): Promise<Partial<Facts>> {
    const { trimming = { prefersClear: true }, page, codec, ignoresOrientation } = this.#planning.options;
    const { host, limits, watch } = this.#job;
    const { header, offers } = this.#image;
    const writer = codecNamed(codec)?.writer;
    const animation = page === undefined && (!writer || writer.encodeFrames) ? header.animation : undefined;
    const count = frameCountOf({ animation });
    checkPagePixels(header, limits, page);
    checkSourcePixels(header, limits, count);
    await host.reserve(decodedBytes(header, header, count));
    const orientation = turnForOrientation(ignoresOrientation ? 1 : header.orientation);
    const find = (rasters: readonly Raster[]) =>
      findPicture(rasters, { ...trimming, tolerance, orientation });
    if (offers?.drawing) {
      const trimmed = await watch.time('decode', async () => find([await this.#image.decode()]));
      return { trimmed: (await this.#findFinerBorder({ ...facts, trimmed }, find)) ?? trimmed };
    }
    const path = { name: 'frames' } as const;
    const trimmed = await watch.time('decode', async () =>
      find((await this.framesFor({ path, animation }).lookAhead(count)).map(rasterOf)),
    );
    return { trimmed, probedPath: path };
  }

  /**
   * A drawing that is enlarged is measured again at the output's scale, to fractions of its own pixels. A crop and a
   * dialect's sizes count from what is left in whole pixels, so they keep the first measure.
   */
  async #findFinerBorder(facts: Facts, find: (rasters: Raster[]) => Region): Promise<Region | undefined> {
    const { crop, sizing } = this.#planning.options;
    const { header, offers } = facts;
    const draft = this.#planning.plan(facts);
    const { path } = draft;
    const enlarges = Object.values(draft.branches[0].core?.axes ?? {}).some(
      ({ size, extent }) => size > extent,
    );
    if (crop || sizing || !enlarges || path.name !== 'drawing' || !offers?.drawing) return undefined;
    const { draw } = offers.drawing;
    await admit(draft, this.#job);
    const drawn = await this.#job.watch.time('decode', () => draw(path.size, this.#job.limits.maxMemory));
    return rescaled(find([drawn]), drawn, header);
  }

  async #findPeak(facts: Facts): Promise<Partial<Facts>> {
    const draft = this.#planning.plan(facts);
    const frames = await this.#lookAhead(draft, frameCountOf(draft));
    return { exceedsWhite: frames.map(rasterOf).some(exceedsWhite), probedPath: draft.path };
  }

  #findFaces(facts: Facts): Promise<Partial<Facts>> {
    return searchFaces(this.#image, facts, this.#planning, this.#job, (draft) => this.framesFor(draft));
  }

  async #findFocus(facts: Facts): Promise<Partial<Facts>> {
    const draft = this.#planning.plan(facts);
    const [{ core }] = draft.branches;
    if (!draft.searched || !core) return {};
    const [frame] = await this.#lookAhead(draft, 1);
    const { x, y } = draft.searched;
    const axes = { x: { ...x, size: ATTENTION_SIDE }, y: { ...y, size: ATTENTION_SIDE } };
    const focus = await this.#job.watch.time('resample', async () =>
      mostStriking(
        await resampleFrame(withTones(frame, draft), { ...core, axes, type: 'uint8' }, this.#job.host),
      ),
    );
    return { focus, probedPath: draft.path };
  }

  /** Neither a peak nor a focus changes any size, so a draft's path, time and memory hold for the final plan too. */
  async #lookAhead(draft: P, count: number): Promise<readonly Frame[]> {
    await admit(draft, this.#job);
    return this.#job.watch.time('decode', () => this.framesFor(draft).lookAhead(count));
  }
}

/** Probes a source, makes its plan, and gives both to `use`. All three start again if the source withdraws an offer. */
export const withPlan = <P extends Probeable, T>(
  source: SourceImage,
  planning: Planning<P>,
  job: Job,
  use: (plan: P, frames: Frames, facts: Facts) => Promise<T>,
): Promise<T> =>
  withFallback(source, job, async (image) => {
    const probe = new Probe(image, planning, job);
    try {
      const facts = await probe.findFacts();
      const plan = planning.plan(facts);
      return await use(plan, probe.framesFor(plan), facts);
    } finally {
      await probe.close();
    }
  });
