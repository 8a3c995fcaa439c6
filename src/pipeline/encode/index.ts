import { LAYOUTS, type Layout } from '../../base/layout.ts';
import { isGrey, type Raster } from '../../base/raster.ts';
import type { Writer, WriterInput } from '../../codecs/writer.ts';
import { flatShare, isDrawing } from '../../operations/drawing.ts';
import { coloursIn } from '../../operations/palette/census.ts';
import { MOST_COLOURS } from '../../options/colour.ts';
import type { Options } from '../../options/options.ts';
import { inLayout } from '../finish/layout.ts';
import { quantizing } from '../finish/palette.ts';
import { paletteLayout } from '../plan/colours.ts';
import type { Writable } from '../plan/format.ts';
import type { Plan } from '../plan/plan.ts';
import { pictureOf, rastersOf } from '../run/run.ts';
import { inFewColours } from './few-colours.ts';
import { carriedProfile, metadataWriter } from './metadata.ts';
import { checkFits, type Encoded, encodeAtQuality } from './quality.ts';
import type { Rendered } from './rendered.ts';

/** Unless a picture is this flat, a lossless coder has no chance without a palette. */
const LEAST_FLAT_SHARE = 0.6;

/** `codec=auto` gives up a source's palette if the lossy file is this many times smaller, as it is for a photograph. */
const MOST_PALETTE_COST = 3;

function encodeAs(
  rendered: Rendered,
  picture: WriterInput,
  changes?: Partial<Options>,
  { format, layout }: Pick<Plan, 'format' | 'layout'> = rendered.plan,
): Promise<Encoded> {
  const { options, density } = rendered.plan;
  return encodeAtQuality({
    format,
    layout,
    density,
    icc: carriedProfile(rendered),
    picture,
    write: rendered.write,
    options: { ...options, ...changes },
    withMetadata: metadataWriter(rendered, format),
  });
}

const indexedLayout = (writer: Writer, { palette = [] }: Raster): Layout | undefined =>
  writer.takesSharedPalette ? 'index8' : paletteLayout(writer, palette.length);

/** Encodes with a palette where that does not show, and else in full colour. Undefined if the file would be large. */
async function encodeLossless(rendered: Rendered, frames: readonly Raster[], format: Writable) {
  const { plan } = rendered;
  const { writer } = format;
  // A palette is in RGB, which a grey profile does not describe.
  const hasGreyProfile = carriedProfile(rendered) && isGrey(LAYOUTS[plan.layout].channels);
  const indexed = hasGreyProfile ? undefined : inFewColours(rendered, frames, writer);
  const wouldRepeatPlanned = format === plan.format && (!writer.qualityFor || plan.options.lossless);
  if (!indexed && (wouldRepeatPlanned || flatShare(frames[0]) < LEAST_FLAT_SHARE)) return undefined;
  const layout = (indexed && indexedLayout(writer, indexed[0])) ?? plan.layout;
  const shown = indexed?.map((frame) => inLayout(frame, layout, 'none')) ?? frames;
  const file = await encodeAs(
    rendered,
    pictureOf(shown, plan.animation),
    { lossless: true },
    { format, layout },
  );
  return { file, isIndexed: indexed !== undefined };
}

/** Encodes with one palette for all frames, or with one for each frame if a shared one would show. */
function encodeIndexed(rendered: Rendered, frames: readonly Raster[]): Promise<Encoded> {
  const {
    options,
    format: { writer },
    layout,
    animation,
  } = rendered.plan;
  const indexed =
    inFewColours(rendered, frames, writer) ??
    frames.map(quantizing(options, { writer, layout, animated: animation !== undefined }, MOST_COLOURS));
  return encodeAs(rendered, pictureOf(indexed, animation));
}

async function smallestFile(rendered: Rendered, picture: WriterInput): Promise<Encoded> {
  const { options, losslessFormat, keepsPalette, sharesPalette } = rendered.plan;
  const { codec, subsampling = '4:4:4', maxBytes = Infinity } = options;
  if (sharesPalette) return encodeIndexed(rendered, rastersOf(picture));
  if (!losslessFormat) return encodeAs(rendered, picture);
  const frames = rastersOf(picture);
  // A blank picture is a few hundred bytes in any format, and keeps the one that was negotiated.
  const drawing = isDrawing(frames[0]) && !coloursIn(frames, 1);
  const encodePlanned = () => encodeAs(rendered, picture, drawing ? { subsampling } : {});
  const lossless =
    drawing || keepsPalette ? await encodeLossless(rendered, frames, losslessFormat) : undefined;
  if (!lossless) return encodePlanned();
  const { length } = lossless.file.bytes;
  const isPreferred = keepsPalette && lossless.isIndexed && length <= maxBytes;
  if (isPreferred && codec === 'same') return lossless.file;
  const planned = await encodePlanned();
  return length < planned.bytes.length * (isPreferred ? MOST_PALETTE_COST : 1) ? lossless.file : planned;
}

export async function encode(rendered: Rendered, picture: WriterInput): Promise<Encoded> {
  const file = await smallestFile(rendered, picture);
  checkFits(file, rendered.plan.options);
  return file;
}
