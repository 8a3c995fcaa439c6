import { bytesOf, type Raster } from '../../base/raster.ts';
import { detectCodec } from '../../codecs/registry.ts';
import { lookWith, usualDistanceAt } from '../../codecs/shared/looks.ts';
import type { EncodeChoices, Subsampling, Writer } from '../../codecs/writer.ts';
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

/** Whether chroma is kept whole, is halved for good, or is halved unless the search asks for 4:4:4. */
type Chroma = 'whole' | 'halved' | 'halved by default';

export function chromaOf({ planes }: Writer, choices: EncodeChoices): Chroma {
  if (planes?.formatFor(choices)?.subsampling !== '4:2:0') return 'whole';
  const canKeep =
    !choices.subsampling && planes.formatFor({ ...choices, subsampling: '4:4:4' })?.subsampling === '4:4:4';
  return canKeep ? 'halved by default' : 'halved';
}

interface Encoder<File> {
  readonly chroma: Chroma;
  qualityFor(look: number): number;
  encodeAt(quality: number, subsampling?: Subsampling): Promise<File>;
}

/** A first trial that misses the target by this factor may be held back by halved chroma, and not by its quality. */
const SUSPECT_EXCESS = 1.1;
/** No quality removes the error of halved chroma, and within this factor of that error more bytes buy next to nothing. */
const ABOVE_FLOOR = 1.25;

/**
 * Starts at the look that gives a usual picture the `asked` distance, and corrects it by the secant method. The last
 * encode is not measured, since nothing would be done about it. Where halved chroma puts the distance out of reach, as
 * on saturated text, it keeps the chroma whole if it can, and otherwise aims only as low as is worth the bytes.
 */
export async function encodeWithin<File extends { readonly bytes: Uint8Array }>(
  asked: number,
  frames: readonly Raster[],
  encoder: Encoder<File>,
  subsampling?: Subsampling,
): Promise<{ file: File; subsampling?: Subsampling }> {
  const { chroma, qualityFor, encodeAt } = encoder;
  const measure = async ({ bytes }: File) => Math.max(LEAST_DISTANCE, await distanceOf(bytes, frames));
  const trials: Trial<File>[] = [];
  let target = asked;
  for (let look = lookWith(asked); ; look = nextLook(trials)) {
    const failed = trials.filter(({ excess }) => excess > 0).map((trial) => trial.quality);
    const quality = Math.min(MOST_QUALITY, Math.max(qualityFor(look), 1 + Math.max(0, ...failed)));
    const known = trials.find((trial) => trial.quality === quality);
    const file = known?.file ?? (await encodeAt(quality, subsampling));
    if (known || trials.length + 1 === MOST_AUTO_ENCODES) return { file, subsampling };
    const distance = await measure(file);
    if (trials.length === 0 && chroma !== 'whole' && distance > SUSPECT_EXCESS * asked) {
      target = Math.max(asked, ABOVE_FLOOR * (await measure(await encodeAt(MOST_QUALITY))));
      if (target > asked && chroma === 'halved by default')
        return encodeWithin(asked, frames, { ...encoder, chroma: 'whole' }, '4:4:4');
      // A raised target is no reason to go below the usual quality.
      if (distance <= target) return { file, subsampling };
    }
    const share = distance / target;
    if (share >= NEAR && share <= 1) return { file, subsampling };
    trials.unshift({ file, quality, usual: Math.log(usualDistanceAt(look)), excess: Math.log(share) });
  }
}
