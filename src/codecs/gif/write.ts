import { isDeepStrictEqual } from 'node:util';
import { bytesOf, type Colour, type Raster, type Size } from '../../base/raster.ts';
import { ByteWriter } from '../../bytes/byte-writer.ts';
import { GIF_EXTENSION, GIF_IMAGE, GIF_TRAILER } from '../../containers/gif-blocks.ts';
import type { EncodeSettings } from '../codec.ts';
import { writeLzw } from './lzw.ts';
import { CONTROL } from './palette.ts';

const HAS_TABLE = 0x80;
const INTERLACED = 0x40;
const EIGHT_BIT_COLOUR = 0x70;
const LARGEST_FIELD = 65535;
/** What happens to a frame when the next one is due. */
const DISPOSAL = { keep: 1, clear: 2 };
const PASSES = [
  [0, 8],
  [4, 8],
  [2, 4],
  [1, 2],
];

/** A frame as it is stored: a rectangle of the picture. */
interface Patch extends Size {
  readonly left: number;
  readonly top: number;
  readonly indices: Uint8Array;
  readonly palette: readonly Colour[];
  readonly clearIndex?: number;
}

const isClear = (colour: Colour): boolean => colour[3] === 0;

/** A frame of an animation gains a clear entry where it has none, and room for one. GIF has one at most. */
function wholeFrame({ data, width, height, palette: given = [] }: Raster, animated: boolean): Patch {
  const spare = animated && given.length < 256 && !given.some(isClear);
  const palette: readonly Colour[] = spare ? [...given, [0, 0, 0, 0]] : given;
  const first = palette.findIndex(isClear);
  const several = palette.findLastIndex(isClear) > first;
  const indices = several
    ? bytesOf(data).map((index) => (isClear(palette[index]) ? first : index))
    : bytesOf(data);
  return { left: 0, top: 0, width, height, indices, palette, clearIndex: first < 0 ? undefined : first };
}

const colourKeys = ({ palette }: Patch): Int32Array =>
  Int32Array.from(palette, ([r, g, b]) => (r << 16) | (g << 8) | b);

/** The least rectangle that holds all changes between two opaque frames. What is unchanged in it is left clear. */
function changes(previous: Patch, frame: Patch): Patch {
  const { width, height, indices, clearIndex } = frame;
  const [before, now] = [colourKeys(previous), colourKeys(frame)];
  const marked = new Uint8Array(indices);
  let [left, top, right, bottom] = [width - 1, height - 1, 0, 0];
  for (let y = 0, i = 0; y < height; y++) {
    for (let x = 0; x < width; x++, i++) {
      if (now[indices[i]] === before[previous.indices[i]]) {
        marked[i] = clearIndex ?? indices[i];
        continue;
      }
      left = Math.min(left, x);
      right = Math.max(right, x);
      top = Math.min(top, y);
      bottom = y;
    }
  }
  // A frame with no change still needs a pixel, to carry its delay.
  const size = { width: Math.max(1, right - left + 1), height: Math.max(1, bottom - top + 1) };
  const cropped = new Uint8Array(size.width * size.height);
  for (let y = 0, from = top * width + left; y < size.height; y++, from += width) {
    cropped.set(marked.subarray(from, from + size.width), y * size.width);
  }
  return { ...frame, ...size, left, top, indices: cropped };
}

function interlaced({ indices, width, height }: Patch): Uint8Array {
  const rows = new Uint8Array(indices.length);
  let to = 0;
  for (const [first, step] of PASSES) {
    for (let y = first; y < height; y += step, to += width)
      rows.set(indices.subarray(y * width, (y + 1) * width), to);
  }
  return rows;
}

const tableBits = (palette: readonly Colour[]): number => Math.max(1, 32 - Math.clz32(palette.length - 1));

function writeTable(file: ByteWriter, palette: readonly Colour[]): void {
  file.reserve(3 << tableBits(palette)).set(palette.flatMap((colour) => colour.slice(0, 3)));
}

function writeImage(file: ByteWriter, patch: Patch, shared: readonly Colour[], progressive?: boolean): void {
  const { left, top, width, height, palette } = patch;
  const own = !isDeepStrictEqual(palette, shared);
  const flags = (own ? HAS_TABLE | (tableBits(palette) - 1) : 0) | (progressive ? INTERLACED : 0);
  file.u8(GIF_IMAGE).u16(left, top, width, height).u8(flags);
  if (own) writeTable(file, palette);
  writeLzw(file, progressive ? interlaced(patch) : patch.indices, tableBits(palette));
}

function writeControl(file: ByteWriter, { clearIndex }: Patch, disposal: number, milliseconds = 0): void {
  file.u8(
    GIF_EXTENSION,
    CONTROL.label,
    4,
    (disposal << 2) | (clearIndex === undefined ? 0 : CONTROL.hasClearIndex),
  );
  file.u16(Math.min(LARGEST_FIELD, Math.round(milliseconds / 10))).u8(clearIndex ?? 0, 0);
}

/** The extension counts repeats after the first play, with 0 for ever. Without it, the frames play once. */
function writeLoop(file: ByteWriter, plays: number): void {
  if (plays === 1) return;
  file.u8(GIF_EXTENSION, 0xff, 11).latin1('NETSCAPE2.0').u8(3, 1);
  file.u16(Math.min(LARGEST_FIELD, Math.max(0, plays - 1))).u8(0);
}

/** Written here because sharp quantizes again, which moves the colours and loses the palette's order. */
export function encodeGif(frames: readonly Raster[], { animation, progressive }: EncodeSettings): Uint8Array {
  const wholes = frames.map((frame) => wholeFrame(frame, animation !== undefined));
  const [{ width, height, palette, clearIndex }] = wholes;
  const file = new ByteWriter('little').latin1('GIF89a').u16(width, height);
  file.u8(HAS_TABLE | EIGHT_BIT_COLOUR | (tableBits(palette) - 1), clearIndex ?? 0, 0);
  writeTable(file, palette);
  if (animation) writeLoop(file, animation.loop);
  // Drawing over a frame cannot make any of it clear again.
  const cumulative = frames.every((frame) => !frame.palette?.some(isClear));
  for (const [i, whole] of wholes.entries()) {
    const patch = cumulative && i > 0 ? changes(wholes[i - 1], whole) : whole;
    writeControl(file, patch, cumulative ? DISPOSAL.keep : DISPOSAL.clear, animation?.delays[i]);
    writeImage(file, patch, palette, progressive);
  }
  return file.u8(GIF_TRAILER).written;
}
