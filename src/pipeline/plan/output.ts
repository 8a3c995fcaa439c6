import { LAYOUTS, type Layout } from '../../base/layout.ts';
import type { SampleType } from '../../base/raster.ts';
import type { Animation, Header, SourceGainMap } from '../../codecs/reader.ts';
import type { Writer } from '../../codecs/writer.ts';
import type { Geometry } from '../../geometry/geometry.ts';
import type { Density } from '../../metadata/blocks.ts';
import { hasCredits } from '../../metadata/credits.ts';
import type { Options } from '../../options/options.ts';
import type { Facts } from '../source/facts.ts';
import type { Content } from './content.ts';
import { chooseFormat, type Writable } from './format.ts';
import { chooseLayout } from './layout.ts';
import { type ProfilePlan, planProfile } from './profile.ts';
import { planSavings, type Savings } from './savings.ts';

export interface OutputPlan extends Savings {
  readonly format: Writable;
  readonly layout: Layout;
  /** The sample type that the core gives, which the edits keep. */
  readonly workingType: SampleType;
  readonly profile: ProfilePlan;
  /** Present when the output is animated. */
  readonly animation?: Animation;
  readonly density?: Density;
  /** The source's gain map, if the output carries it. */
  readonly gainMap?: SourceGainMap;
}

/** Dither needs the fractions that rounding to 8 bits in the core would already have dropped. */
function workingTypeFor({ dither }: Options, { sampleType }: Header, layout: Layout): SampleType {
  if (sampleType !== 'uint8') return sampleType;
  const { type } = LAYOUTS[layout];
  return type === 'uint8' && dither !== 'none' ? 'uint16' : type;
}

/** The source's resolution is carried with any tags, and into a format that must state one. Both would otherwise say 72. */
function densityFor(
  options: Options,
  { needsDensity }: Writer,
  { density }: Header,
  { orientation, turn }: Geometry,
): Density | undefined {
  if (options.dpi) return options.dpi;
  if (!density || !(options.metadata !== 'none' || hasCredits(options) || needsDensity)) return undefined;
  return orientation.transpose === turn.transpose ? density : { x: density.y, y: density.x };
}

export function planOutput(
  options: Options,
  source: Facts,
  geometry: Geometry,
  content: Content,
): OutputPlan {
  const { header } = source;
  const animated = header.animation !== undefined && options.page === undefined;
  const usable = source.gainMap === 'lost' ? undefined : source.gainMap;
  const needs = { size: geometry.output, content, animated, hasGainMap: usable !== undefined };
  const format = chooseFormat(options, source.codec, needs);
  const { writer } = format;
  const layout = chooseLayout(writer, options, content);
  const animation = animated && writer.encodeFrames ? header.animation : undefined;
  const gainMap = writer.embedWithGainMap && usable;
  return {
    format,
    gainMap,
    layout,
    workingType: workingTypeFor(options, header, layout),
    profile: planProfile(options, source, { content, writer, layout }),
    animation,
    density: densityFor(options, writer, header, geometry),
    ...(!gainMap &&
      planSavings(options, source, {
        format,
        layout,
        size: geometry.output,
        animated: animation !== undefined,
      })),
  };
}
