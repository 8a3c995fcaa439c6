import { isDeepStrictEqual } from 'node:util';
import type { Colour, Raster, Size } from '../../base/raster.ts';
import { ByteWriter } from '../../bytes/byte-writer.ts';
import { shortest } from '../../bytes/pieces.ts';
import { GIF_EXTENSION, GIF_IMAGE, GIF_TRAILER } from '../../containers/gif-blocks.ts';
import type { Animation } from '../reader.ts';
import { ticksFor } from '../shared/delays.ts';
import { CONTROL, INTERLACED, storedOrder } from './frames.ts';
import { encodeLzw } from './lzw.ts';
import { type Patch, patchesOf, wholeFrame, withUsedColours } from './patches.ts';

const HAS_TABLE = 0x80;
const EIGHT_BIT_COLOUR = 0x70;
const LARGEST_FIELD = 65535;
const TICK_MS = 10;
/** What happens to a frame when the next one is due. */
const DISPOSAL = { keep: 1, clear: 2 };

function interlaced(indices: Uint8Array, { width, height }: Size): Uint8Array {
  const rows = new Uint8Array(indices.length);
  let to = 0;
  for (const y of storedOrder(height, true))
    rows.set(indices.subarray(y * width, (y + 1) * width), width * to++);
  return rows;
}

const tableBits = (palette: readonly Colour[]): number => Math.max(1, 32 - Math.clz32(palette.length - 1));

function writeTable(file: ByteWriter, palette: readonly Colour[]): void {
  file.reserve(3 << tableBits(palette)).set(palette.flatMap((colour) => colour.slice(0, 3)));
}

/** No single mixture of a patch's two forms is always the smallest, so several are tried. */
function imageData(patch: Patch, progressive?: boolean): Uint8Array {
  const inOrder = (rows: Uint8Array) => (progressive ? interlaced(rows, patch) : rows);
  const indices = inOrder(patch.indices);
  const changes = patch.changes && inOrder(patch.changes);
  const forms = changes ? [[indices], [changes], [changes, indices]] : [[indices]];
  return shortest(forms.map(([first, second]) => encodeLzw(first, tableBits(patch.palette), second)));
}

function writeImage(file: ByteWriter, patch: Patch, ownTable: boolean, progressive?: boolean): void {
  const { left, top, width, height, palette } = patch;
  const flags = (ownTable ? HAS_TABLE | (tableBits(palette) - 1) : 0) | (progressive ? INTERLACED : 0);
  file.u8(GIF_IMAGE).u16(left, top, width, height).u8(flags);
  if (ownTable) writeTable(file, palette);
  file.bytes(imageData(patch, progressive));
}

function writeControl(file: ByteWriter, { clearIndex, disposed }: Patch, milliseconds = 0): void {
  const disposal = disposed ? DISPOSAL.clear : DISPOSAL.keep;
  file.u8(
    GIF_EXTENSION,
    CONTROL.label,
    4,
    (disposal << 2) | (clearIndex === undefined ? 0 : CONTROL.hasClearIndex),
  );
  file.u16(Math.min(LARGEST_FIELD, ticksFor(milliseconds, TICK_MS))).u8(clearIndex ?? 0, 0);
}

/** The extension counts repeats after the first play, with 0 for ever. Without it, the frames play once. */
function writeLoop(file: ByteWriter, plays: number): void {
  if (plays === 1) return;
  file.u8(GIF_EXTENSION, 0xff, 11).latin1('NETSCAPE2.0').u8(3, 1);
  file.u16(Math.min(LARGEST_FIELD, Math.max(0, plays - 1))).u8(0);
}

/** Written here because sharp quantizes again, which moves the colours and loses the palette's order. */
export function encodeGif(
  frames: readonly Raster[],
  { animation, progressive }: { animation?: Animation; progressive?: boolean },
): Uint8Array {
  const wholes = frames.map((frame) => wholeFrame(frame, animation !== undefined));
  const [{ width, height, palette, clearIndex }] = wholes;
  const file = new ByteWriter('little').latin1('GIF89a').u16(width, height);
  file.u8(HAS_TABLE | EIGHT_BIT_COLOUR | (tableBits(palette) - 1), clearIndex ?? 0, 0);
  writeTable(file, palette);
  if (animation) writeLoop(file, animation.loop);
  let frame = 0;
  for (const cut of animation ? patchesOf(wholes) : wholes) {
    const ownTable = !isDeepStrictEqual(cut.palette, palette);
    const patch = ownTable ? withUsedColours(cut) : cut;
    writeControl(file, patch, animation?.delays[frame++]);
    writeImage(file, patch, ownTable, progressive);
  }
  return file.u8(GIF_TRAILER).written;
}
