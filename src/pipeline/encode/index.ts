import { LAYOUTS, type Layout } from '../../base/layout.ts';
import { isGrey, type Raster } from '../../base/raster.ts';
import type { Writer } from '../../codecs/codec.ts';
import { flatShare, isDrawing } from '../../operations/drawing.ts';
import { coloursIn } from '../../operations/palette/frames.ts';
import { MOST_COLOURS } from '../../options/colour.ts';
import type { Options } from '../../options/options.ts';
import { paletteLayout } from '../plan/colours.ts';
import type { Writable } from '../plan/format.ts';
import type { Job } from '../stage.ts';
import { inLayout, quantizing } from '../stages/reduce.ts';
import { inFewColours } from './few-colours.ts';
import { metadataWriter } from './metadata.ts';
import { checkFits, type Encoded, encodeAtQuality } from './quality.ts';

/** Unless a picture is this flat, a lossless coder has no chance without a palette. */
const LEAST_FLAT_SHARE = 0.6;

/** With `codec=auto` a source's palette is given up for a file this many times smaller, as a photograph's is. */
const MOST_PALETTE_COST = 3;

function encodeAs(job: Job, frames: readonly Raster[], changes?: Partial<Options>): Promise<Encoded> {
  const { format, layout, animation, density, profile } = job.plan;
  const options = { ...job.options, ...changes };
  return encodeAtQuality({
    format,
    layout,
    animation,
    density,
    icc: profile.kept ? job.source.blocks.icc : undefined,
    frames,
    options,
    withMetadata: metadataWriter(job),
  });
}

const indexedLayout = (writer: Writer, { palette = [] }: Raster): Layout | undefined =>
  writer.takesSharedPalette ? 'index8' : paletteLayout(writer, palette.length);

/** In few colours where that does not show, and else in all of them. Undefined where neither promises a small file. */
async function encodeLossless(job: Job, frames: readonly Raster[], format: Writable) {
  const { layout: planned, profile } = job.plan;
  const { writer } = format;
  // A palette is in RGB, which a grey profile does not describe.
  const indexed =
    profile.kept && isGrey(LAYOUTS[planned].channels) ? undefined : inFewColours(job, frames, writer);
  const wouldRepeatPlanned = format === job.plan.format && (!writer.qualityFor || job.options.lossless);
  if (!indexed && (wouldRepeatPlanned || flatShare(frames[0]) < LEAST_FLAT_SHARE)) return undefined;
  const layout = (indexed && indexedLayout(writer, indexed[0])) ?? planned;
  const shown = indexed?.map((frame) => inLayout(frame, layout, 'none')) ?? frames;
  const file = await encodeAs({ ...job, plan: { ...job.plan, format, layout } }, shown, { lossless: true });
  return { file, isIndexed: indexed !== undefined };
}

async function smallestFile(job: Job, frames: readonly Raster[]): Promise<Encoded> {
  const { format, losslessFormat, keepsPalette, sharesPalette } = job.plan;
  const { codec, subsampling = '4:4:4', maxBytes = Infinity } = job.options;
  if (sharesPalette)
    return encodeAs(
      job,
      inFewColours(job, frames, format.writer) ?? frames.map(quantizing(job, MOST_COLOURS)),
    );
  if (!losslessFormat) return encodeAs(job, frames);
  // A blank picture is a few hundred bytes in any format, and keeps the one that was negotiated.
  const drawing = isDrawing(frames[0]) && !coloursIn(frames, 1);
  const encodePlanned = () => encodeAs(job, frames, drawing ? { subsampling } : {});
  const lossless = drawing || keepsPalette ? await encodeLossless(job, frames, losslessFormat) : undefined;
  if (!lossless) return encodePlanned();
  const { length } = lossless.file.bytes;
  const isPreferred = keepsPalette && lossless.isIndexed && length <= maxBytes;
  if (isPreferred && codec === 'same') return lossless.file;
  const planned = await encodePlanned();
  return length < planned.bytes.length * (isPreferred ? MOST_PALETTE_COST : 1) ? lossless.file : planned;
}

export async function encode(job: Job, frames: readonly Raster[]): Promise<Encoded> {
  const file = await smallestFile(job, frames);
  checkFits(file, job.options);
  return file;
}
