import { bytesOf, type Raster } from '../../base/raster.ts';
import { detectCodec } from '../../codecs/registry.ts';
import { lookWith, usualDistanceAt } from '../../codecs/shared/looks.ts';
import { withSampleType } from '../../operations/convert.ts';
import { perceptualDistance } from '../../operations/perceptual/distance.ts';
import { MOST_AUTO_ENCODES, MOST_QUALITY } from '../../options/quality.ts';

/** A distance this much short of the target, or less, is near enough. */
const NEAR = 0.97;

/** Bounds on the slope of a picture's distance against the usual one, on log scales. They keep the next guess near. */
const LEAST_SLOPE = 0.5;
const MOST_SLOPE = 2;

/** A picture that is coded almost exactly tells nothing about much lower qualities, so the search stops at these. */
const LEAST_LOOK = 20;
const LEAST_DISTANCE = 0.01;

interface Trial<File> {
  readonly file: File;
  readonly quality: number;
  /** Logarithms of the usual distance at its look, and of its own distance over the target. */
  readonly usual: number;
  readonly excess: number;
}

/** An animation is judged by its middle frame. */
async function distanceOf(file: Uint8Array, frames: readonly Raster[]): Promise<number> {
  const [bytes, middle] = [bytesOf(file), Math.floor(frames.length / 2)];
  const { reader } = detectCodec(bytes);
  let image = await reader.open(bytes, 0);
  // Encoders merge equal frames, after which only the first is still in its place.
  const page = image.header.frames === frames.length ? middle : 0;
  if (page > 0) image = await reader.open(bytes, page);
  const decoded = await image.decode();
  return perceptualDistance(frames[page], withSampleType(decoded, 'uint8'));
}

function nextLook([last, before]: readonly Trial<unknown>[]): number {
  const measured = before ? (last.excess - before.excess) / (last.usual - before.usual) : 1;
  const slope = Math.min(MOST_SLOPE, Math.max(LEAST_SLOPE, measured || 1));
  return Math.max(LEAST_LOOK, lookWith(Math.exp(last.usual - last.excess / slope)));
}

/**
 * Starts at the look that gives a usual picture the `target` distance, and corrects it by the secant method. The last
 * encode is not measured, since nothing would be done about it.
 */
export async function encodeWithin<File extends { readonly bytes: Uint8Array }>(
  target: number,
  frames: readonly Raster[],
  qualityFor: (look: number) => number,
  encodeAt: (quality: number) => Promise<File>,
): Promise<File> {
  const trials: Trial<File>[] = [];
  for (let look = lookWith(target); ; look = nextLook(trials)) {
    const failed = trials.filter(({ excess }) => excess > 0).map((trial) => trial.quality);
    const quality = Math.min(MOST_QUALITY, Math.max(qualityFor(look), 1 + Math.max(0, ...failed)));
    const known = trials.find((trial) => trial.quality === quality);
    if (known) return known.file;
    const file = await encodeAt(quality);
    if (trials.length + 1 === MOST_AUTO_ENCODES) return file;
    const share = Math.max(LEAST_DISTANCE, await distanceOf(file.bytes, frames)) / target;
    if (share >= NEAR && share <= 1) return file;
    trials.unshift({ file, quality, usual: Math.log(usualDistanceAt(look)), excess: Math.log(share) });
  }
}
