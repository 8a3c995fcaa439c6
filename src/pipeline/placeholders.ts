import { encode as encodeBlurHash } from 'blurhash';
import { rgbaToThumbHash } from 'thumbhash';
import { NO_TURN } from '../base/orientation.ts';
import type { Raster, SampleType, Size } from '../base/raster.ts';
import type { SourceImage } from '../codecs/reader.ts';
import { withChannels, withSampleType } from '../operations/convert.ts';
import { dominantColour } from '../operations/dominant.ts';
import { flatten } from '../operations/flatten.ts';
import { hexOf } from '../options/colour.ts';
import { wholeAxis } from '../resample/axis.ts';
import type { KernelName } from '../resample/kernels.ts';
import { resample } from '../resample/resample.ts';
import type { Host } from './host.ts';
import { forDisplay } from './plan/tones.ts';
import { resampleFrame } from './run/core.ts';
import type { CorePass } from './run/work.ts';
import type { Frame } from './source/frames.ts';

/** What a page can show while the picture loads. All are of the upright picture, in sRGB. */
export interface Placeholders {
  readonly thumbhash: string;
  readonly blurhash: string;
  /** The commonest visible colour, as `#rrggbb`. */
  readonly dominant: string;
}

/** The largest picture that ThumbHash takes. */
const THUMB_SIDE = 100;
/** BlurHash's encoder takes cosines at every pixel, and has no use for more than these. */
const BLUR_SIDE = 24;
const WHITE = [255, 255, 255, 255] as const;

function within(side: number, { width, height }: Size): Size {
  const scale = Math.min(1, side / Math.max(width, height));
  return { width: Math.max(1, Math.round(width * scale)), height: Math.max(1, Math.round(height * scale)) };
}

function passTo(side: number, source: Size, kernel: KernelName, type: SampleType): CorePass {
  const { width, height } = within(side, source);
  const axes = { x: wholeAxis(source.width, width), y: wholeAxis(source.height, height) };
  return { axes, orientation: NO_TURN, kernel, linear: false, type };
}

/** Planes can be filtered in only one way, so they are first brought to twice the thumbnail's size. */
export const placeholderPass = (source: Size): CorePass =>
  passTo(2 * THUMB_SIDE, source, 'lanczos3', 'uint8');

/** BlurHash has no alpha, so the picture lies on white. It has 4 by 3 components, or 3 by 4 if it is upright. */
function blurHashOf(thumbnail: Raster): string {
  const small = resample(flatten(thumbnail, WHITE), within(BLUR_SIDE, thumbnail), {
    kernel: 'box',
    linear: true,
  });
  const { width, height, data } = withChannels(small, 4);
  const [across, down] = height > width ? [3, 4] : [4, 3];
  return encodeBlurHash(new Uint8ClampedArray(data), width, height, across, down);
}

export async function placeholdersOf(stored: Frame, image: SourceImage, host: Host): Promise<Placeholders> {
  const { header } = image;
  const frame: Frame =
    stored.kind === 'planes'
      ? { kind: 'raster', raster: await resampleFrame(stored, placeholderPass(header), host) }
      : stored;
  async function reduced(kernel: KernelName): Promise<Raster> {
    const small = await resampleFrame(frame, passTo(THUMB_SIDE, header, kernel, header.sampleType), host);
    return withChannels(withSampleType(await forDisplay(small, image), 'uint8'), 4);
  }
  const thumbnail = await reduced('box');
  const { width, height, data } = thumbnail;
  return {
    thumbhash: Buffer.from(rgbaToThumbHash(width, height, data)).toString('base64'),
    blurhash: blurHashOf(thumbnail),
    // Averaging would make colours that the picture does not have, so single pixels are picked.
    dominant: hexOf(dominantColour(await reduced('nearest')) ?? WHITE),
  };
}
