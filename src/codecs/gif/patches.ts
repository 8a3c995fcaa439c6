import { bytesOf, type Colour, type Raster } from '../../base/raster.ts';
import { changedPart, cutOut, type Rectangle } from '../shared/changes.ts';

/** A frame as it is stored: a rectangle of the picture. */
export interface Patch extends Rectangle {
  readonly indices: Uint8Array;
  /**
   * The same rectangle, with the clear index wherever the canvas already shows the right colour. Each pixel may come
   * from either form.
   */
  readonly changes?: Uint8Array;
  readonly palette: readonly Colour[];
  readonly clearIndex?: number;
  /** Its rectangle is cleared when the next frame is due. */
  readonly disposed?: boolean;
}

/** Stands for a clear pixel, in place of a colour's 24 bits. */
const CLEAR = -1;

const isClear = (colour: Colour): boolean => colour[3] === 0;

/** Gives an animation's frame a clear palette entry if it has none. A GIF frame can have only one. */
export function wholeFrame({ data, width, height, palette: given = [] }: Raster, animated: boolean): Patch {
  const spare = animated && given.length < 256 && !given.some(isClear);
  const palette: readonly Colour[] = spare ? [...given, [0, 0, 0, 0]] : given;
  const first = palette.findIndex(isClear);
  const several = palette.findLastIndex(isClear) > first;
  const indices = several
    ? bytesOf(data).map((index) => (isClear(palette[index]) ? first : index))
    : bytesOf(data);
  return { left: 0, top: 0, width, height, indices, palette, clearIndex: first < 0 ? undefined : first };
}

function coloursOf({ indices, palette }: Patch): Int32Array {
  const keys = Int32Array.from(palette, ([r, g, b, alpha]) => (alpha ? (r << 16) | (g << 8) | b : CLEAR));
  const colours = new Int32Array(indices.length);
  for (let i = 0; i < colours.length; i++) colours[i] = keys[indices[i]];
  return colours;
}

/**
 * Cuts each frame to the rectangle that changes. Drawing cannot make a pixel clear again. So if the next frame needs
 * that, this frame's rectangle grows to cover the pixel and is disposed of. The first frame counts as following the
 * last, for players that keep the canvas between loops.
 */
export function* patchesOf(frames: readonly Patch[]): Generator<Patch> {
  let next = coloursOf(frames[0]);
  let canvas: Int32Array = new Int32Array(next.length).fill(CLEAR);
  for (const [i, frame] of frames.entries()) {
    const { width, indices, clearIndex } = frame;
    const before = canvas;
    const now = next;
    const after = coloursOf(frames[(i + 1) % frames.length]);
    const vanishes = (pixel: number) => after[pixel] === CLEAR && now[pixel] !== CLEAR;
    const disposed = now.some((_, pixel) => vanishes(pixel));
    const part =
      i === 0 ? frame : changedPart(frame, (pixel) => now[pixel] !== before[pixel] || vanishes(pixel));
    const changes =
      i > 0 && clearIndex !== undefined
        ? cutOut(
            indices.map((index, pixel) => (now[pixel] === before[pixel] ? clearIndex : index)),
            width,
            part,
          )
        : undefined;
    yield { ...frame, ...part, indices: cutOut(indices, width, part), changes, disposed };
    [canvas, next] = [now, after];
    for (let y = part.top; disposed && y < part.top + part.height; y++)
      canvas.fill(CLEAR, y * width + part.left, y * width + part.left + part.width);
  }
}

/** The same patch with only the entries that it uses, for a colour table of its own. */
export function withUsedColours(patch: Patch): Patch {
  const { indices, changes, palette, clearIndex } = patch;
  const isUsed = new Uint8Array(palette.length);
  for (let i = 0; i < indices.length; i++) isUsed[indices[i]] = 1;
  const used = [...palette.keys()].filter((index) => isUsed[index] || index === clearIndex);
  if (used.length === palette.length) return patch;
  const places = new Uint8Array(palette.length);
  for (const [place, index] of used.entries()) places[index] = place;
  function renumbered(old: Uint8Array): Uint8Array {
    const result = new Uint8Array(old.length);
    for (let i = 0; i < old.length; i++) result[i] = places[old[i]];
    return result;
  }
  return {
    ...patch,
    indices: renumbered(indices),
    changes: changes && renumbered(changes),
    palette: used.map((index) => palette[index]),
    clearIndex: clearIndex === undefined ? undefined : places[clearIndex],
  };
}
