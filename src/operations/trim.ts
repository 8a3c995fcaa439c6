import { clamp } from '../base/clamp.ts';
import { NO_TURN, type Turn } from '../base/orientation.ts';
import {
  areaOf,
  type Colour,
  channelsFor,
  hasAlpha,
  isGrey,
  maxSample,
  type Raster,
  type Region,
} from '../base/raster.ts';

export interface Trim {
  /** A pixel belongs to the picture if any channel differs from the border by more than this many 8-bit levels. */
  readonly tolerance: number;
  /** The border's colour. Default: that of the top left pixel, as the picture is displayed. */
  readonly colour?: Colour;
  /** The turn that displays the frames. */
  readonly orientation?: Turn;
  /** A transparent margin on any side is the border, whatever the top left pixel is. */
  readonly prefersClear?: boolean;
  /** Transparency counts as this colour. Without it, it is a kind of border of its own. */
  readonly matte?: Colour;
  /** Each pixel counts as the median of the 3 by 3 around it, so that specks and hairlines are border too. */
  readonly despeckles?: boolean;
  /** Takes as much from one side as from the opposite one. */
  readonly evenAcross?: boolean;
  readonly evenDown?: boolean;
}

const CLEAR: Colour = [0, 0, 0, 0];

/** Samples in levels. Colour is laid over the matte, so that what lies under transparency does not count. */
function levelsOf({ data, width, channels }: Raster, matte: Colour) {
  const [white, colourStep] = [maxSample(data), isGrey(channels) ? 0 : 1];
  return (x: number, y: number, c: number): number => {
    const at = (y * width + x) * channels;
    const alpha = hasAlpha(channels) ? data[at + channels - 1] / white : 1;
    return c === 3
      ? 255 * alpha
      : ((data[at + c * colourStep] * 255) / white) * alpha + matte[c] * (1 - alpha);
  };
}

/** Allows for the rounding of a level that was scaled from 16 bits. */
const SLACK = 1e-6;

function pictureTest(frame: Raster, border: readonly number[], { tolerance, matte, despeckles }: Trim) {
  const level = levelsOf(frame, matte ?? CLEAR);
  const compared = channelsFor(false, !matte && hasAlpha(frame.channels));
  const side = (x: number, y: number, c: number) => {
    const difference = level(x, y, c) - border[c];
    return Math.abs(difference) > tolerance + SLACK ? Math.sign(difference) : 0;
  };
  // The median of nine lies past a bound exactly when five of them do.
  function medianDiffers(x: number, y: number, c: number): boolean {
    let [above, below] = [0, 0];
    for (let k = 0; k < 9 && Math.max(above, below) + 9 - k >= 5; k++) {
      const sign = side(
        clamp(x + (k % 3) - 1, 0, frame.width - 1),
        clamp(y + Math.floor(k / 3) - 1, 0, frame.height - 1),
        c,
      );
      if (sign > 0) above++;
      if (sign < 0) below++;
    }
    return Math.max(above, below) >= 5;
  }
  return (x: number, y: number): boolean => {
    for (let c = 0; c < compared; c++) if (despeckles ? medianDiffers(x, y, c) : side(x, y, c)) return true;
    return false;
  };
}

function cornerColour(frame: Raster, { matte = CLEAR, orientation = NO_TURN }: Trim): number[] {
  const { transpose, flipX, flipY } = orientation;
  const [fromRight, fromBottom] = transpose ? [flipY, flipX] : [flipX, flipY];
  const level = levelsOf(frame, matte);
  return [0, 1, 2, 3].map((c) =>
    level(fromRight ? frame.width - 1 : 0, fromBottom ? frame.height - 1 : 0, c),
  );
}

function insideBorder(frames: readonly Raster[], border: readonly number[], trim: Trim): Region {
  const { width, height } = frames[0];
  let [left, right, top, bottom] = [width, 0, height, 0];
  for (const frame of frames) {
    const isPicture = pictureTest(frame, border, trim);
    for (let y = 0; y < height; y++) {
      let [start, end] = [0, width];
      while (start < width && !isPicture(start, y)) start++;
      if (start === width) continue;
      while (end > right && !isPicture(end - 1, y)) end--;
      [left, right, top, bottom] = [Math.min(left, start), end, Math.min(top, y), Math.max(bottom, y + 1)];
    }
  }
  if (left >= right) return { x: 0, y: 0, width, height };
  const evened = (start: number, end: number, length: number, even?: boolean) =>
    even ? [Math.min(start, length - end), Math.max(end, length - start)] : [start, end];
  const [x, xEnd] = evened(left, right, width, trim.evenAcross);
  const [y, yEnd] = evened(top, bottom, height, trim.evenDown);
  return { x, y, width: xEnd - x, height: yEnd - y };
}

/** The least rectangle that holds the picture in every frame. Where all is border, nothing is trimmed. */
export function findPicture(frames: readonly Raster[], trim: Trim): Region {
  const [first] = frames;
  const border = trim.colour ?? cornerColour(first, trim);
  if (trim.prefersClear && hasAlpha(first.channels) && border[3] > 0) {
    const visible = insideBorder(frames, CLEAR, trim);
    if (areaOf(visible) < areaOf(first)) return visible;
  }
  return insideBorder(frames, border, trim);
}
