import { LAYOUTS, type Layout } from '../../base/layout.ts';
import { turnedSize, turnForOrientation } from '../../base/orientation.ts';
import type { SampleType } from '../../base/raster.ts';
import type { Animation, Codec, DecodeRequest, Header } from '../../codecs/codec.ts';
import type { Density, MetadataBlocks } from '../../metadata/blocks.ts';
import type { Geometry } from '../../metadata/geometry.ts';
import { rotatedSize } from '../../operations/angle.ts';
import type { Options } from '../../options/options.ts';
import { checkPixels, type Limits } from '../limits.ts';
import { type Axes, planAxes, planTopology, storedAxes } from './axes.ts';
import { type Content, foreseeContent, type Headers } from './content.ts';
import { checkCosts, costsOf, secondsFor } from './cost.ts';
import { planDecoding } from './decoding.ts';
import { chooseFormat, type Writable } from './format.ts';
import { planFraming } from './framing.ts';
import { chooseLayout } from './layout.ts';
import { memoryFor } from './memory.ts';
import { type ProfilePlan, planProfile } from './profile.ts';
import { rotationOf, turnOf } from './turning.ts';

/** What is known of a source before its pixels are. */
export interface Facts extends Headers {
  readonly codec: Codec;
  readonly blocks: MetadataBlocks;
  /** Of every second image. */
  readonly seconds?: readonly Header[];
}

export interface Plan {
  readonly geometry: Geometry;
  /** From the displayed source to the resized picture. */
  readonly axes: Axes;
  readonly decoding: DecodeRequest;
  /** Of the rasters from the core on, until colours are reduced. */
  readonly workingType: SampleType;
  readonly content: Content;
  readonly profile: ProfilePlan;
  readonly format: Writable;
  readonly layout: Layout;
  /** Present when the output is animated. */
  readonly animation?: Animation;
  readonly density?: Density;
}

/** Of the time limit. The estimate is low, so a format that is only a preference must fit with room to spare. */
const AUTO_SHARE = 1 / 5;

function planGeometry(options: Options, { header, blocks }: Facts): Pick<Plan, 'geometry' | 'axes'> {
  const stored = { width: header.width, height: header.height };
  const orientation = turnForOrientation(options.ignoresOrientation ? 1 : header.orientation);
  const displayed = turnedSize(stored, orientation);
  const topology = planTopology(options, blocks, displayed);
  const framing = planFraming(options, displayed, topology, header.exactSize);
  const axes = planAxes(framing, displayed, topology, options);
  const { resized, canvas } = framing;
  const region = { ...framing.region, x: axes.x.start, y: axes.y.start };
  const [turn, rotation] = [turnOf(options), rotationOf(options)];
  const turned = turnedSize(canvas, turn);
  const output = rotation ? rotatedSize(turned, rotation) : turned;
  // A translation alone counts as a full turn: it too leaves positions in the metadata untrue.
  const angle = rotation ? rotation.angle || 360 : 0;
  return { axes, geometry: { stored, orientation, region, resized, canvas, turn, angle, output } };
}

/** Dither needs the fractions that rounding to 8 bits in the core would already have dropped. */
function workingTypeFor({ dither }: Options, { sampleType }: Header, layout: Layout): SampleType {
  if (sampleType !== 'uint8') return sampleType;
  const { type } = LAYOUTS[layout];
  return type === 'uint8' && dither !== 'none' ? 'uint16' : type;
}

/** The source's resolution is metadata, and like the rest of it is carried only on request. */
function densityFor(
  { metadata, dpi }: Options,
  { density }: Header,
  { orientation, turn }: Geometry,
): Density | undefined {
  if (dpi) return dpi;
  if (metadata !== 'all' || !density) return undefined;
  return orientation.transpose === turn.transpose ? density : { x: density.y, y: density.x };
}

function draftPlan(options: Options, facts: Facts, limits: Limits): Plan {
  const { header } = facts;
  if (!header.scalable) checkPixels('image', header, header.animation ? header.frames : 1, limits);
  const { geometry, axes } = planGeometry(options, facts);
  checkPixels('output', geometry.output, 1, limits);

  const content = foreseeContent(options, facts, geometry);
  const animated = header.animation !== undefined && options.page === undefined;
  const format = chooseFormat(options, facts.codec, { size: geometry.output, content, animated });
  const animation = animated && format.writer.animates ? header.animation : undefined;
  if (animation) checkPixels('output', geometry.output, header.frames, limits);

  const layout = chooseLayout(format.writer, options, content);
  const decoding = planDecoding(options, header, storedAxes(axes, geometry.orientation), layout);
  if (decoding.size) checkPixels('drawn page', decoding.size, 1, limits);
  return {
    geometry,
    axes,
    decoding: { ...decoding, allFrames: animation !== undefined, maxMemory: limits.maxMemory },
    workingType: workingTypeFor(options, header, layout),
    content,
    profile: planProfile(options, facts, facts.blocks.icc, { content, writer: format.writer, layout }),
    format,
    layout,
    animation,
    density: densityFor(options, header, geometry),
  };
}

/** Decides everything from the options and the header, and refuses what is past a limit. Touches no pixel. */
export function makePlan(options: Options, facts: Facts, limits: Limits): Plan {
  const plan = draftPlan(options, facts, limits);
  const costs = costsOf(options, facts, plan);
  const { accepted } = options;
  // `codec=auto` takes a plainer format sooner than fail.
  if (
    accepted?.preferred.includes(plan.format.name) &&
    (secondsFor(costs) > limits.maxSeconds * AUTO_SHARE || memoryFor(options, facts, plan) > limits.maxMemory)
  ) {
    const preferred = accepted.preferred.filter((name) => name !== plan.format.name);
    return makePlan({ ...options, accepted: { ...accepted, preferred } }, facts, limits);
  }
  checkCosts(costs, limits);
  return plan;
}
