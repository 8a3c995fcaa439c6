import { areaOf, type Colour, hasAlpha, isGrey, type Raster } from '../base/raster.ts';
import { flatten } from '../operations/flatten.ts';
import { toSharp } from './pixels.ts';

/** The side of the square that `mostStriking` wants. libvips scores a copy of a quarter of that. */
export const ATTENTION_SIDE = 128;

/** A picture that covers more of its frame than this has only had its corners or its edges cut away. */
const FILLED_SHARE = 0.75;

/**
 * What to lay under an 8-bit picture. A figure on transparency gets black or white, whichever it stands out from.
 * A picture that fills its frame gets its own mean colour, so that its outline draws no attention.
 */
function backdropFor(square: Raster): Colour {
  const { data, channels } = square;
  const sums = [0, 0, 0];
  let cover = 0;
  for (let at = 0; hasAlpha(channels) && at < data.length; at += channels) {
    const alpha = data[at + channels - 1] / 255;
    cover += alpha;
    for (let c = 0; c < 3; c++) sums[c] += alpha * data[isGrey(channels) ? at : at + c];
  }
  const [red, green, blue] = sums.map((sum) => Math.round(sum / (cover || 1)));
  if (cover > FILLED_SHARE * areaOf(square)) return [red, green, blue, 255];
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue < 128 ? [255, 255, 255, 255] : [0, 0, 0, 255];
}

/** The point, in fractions of the sides, with the most edges, saturation and skin tone around it. */
export async function mostStriking(square: Raster): Promise<{ x: number; y: number }> {
  // The score is only reported along with a crop. One column less is a crop that needs no resizing.
  const { info } = await toSharp(flatten(square, backdropFor(square)))
    .resize(square.width - 1, square.height, { position: 'attention' })
    .raw()
    .toBuffer({ resolveWithObject: true });
  const { attentionX = 0, attentionY = 0 } = info;
  // A picture with nothing striking scores nothing anywhere, which is reported as its first corner.
  if (attentionX === 0 && attentionY === 0) return { x: 0.5, y: 0.5 };
  return { x: attentionX / square.width, y: attentionY / square.height };
}
