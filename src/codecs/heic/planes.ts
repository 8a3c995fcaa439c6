import { wasmModule } from '../../base/wasm.ts';
import {
  BLOCK,
  type BlockLayout,
  type Levels,
  NARROW_LEVELS,
  type PlaneLayout,
} from '../../resample/planes/image.ts';
import type { Enlist, PlanarSource } from '../reader.ts';
import { declineUnless } from '../shared/declined.ts';
import { type PairingLoops, VIDEO_PLANES, writeLines } from '../shared/sample-lines.ts';
import type { Grid } from './grid.ts';
import type { Tile, TileTask } from './task.ts';
import { decodeTiles } from './tiles.ts';

const openArena = wasmModule<PairingLoops>(new URL('./loops.wasm', import.meta.url));

const FULL_LEVELS: Levels = { middle: 128, span: 255 };
/** The loops read whole vectors. */
const OVERRUN = 16;
/** With fewer tiles, starting another thread takes longer than it saves. */
const LEAST_SHARED_TILES = 4;

const shared = (length: number): Uint8Array => new Uint8Array(new SharedArrayBuffer(length));

/** A thread that is sent a view of ordinary memory gets a copy of the whole file. */
function inSharedMemory(tiles: readonly Tile[]): Tile[] {
  const bytes = shared(tiles.flatMap(({ units }) => units).reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  function moved(unit: Uint8Array): Uint8Array {
    bytes.set(unit, at);
    at += unit.length;
    return bytes.subarray(at - unit.length, at);
  }
  return tiles.map((tile) => ({ ...tile, units: tile.units.map(moved) }));
}

/** Whether the core reads any of `length` pixels from `start`, in a plane with `step` pixels to a sample. */
const isRead = ({ kept }: BlockLayout, start: number, length: number, step: number): boolean =>
  kept.subarray(Math.floor(start / step / BLOCK), Math.ceil((start + length) / step / BLOCK)).some(Boolean);

/** The planes of a grid. Only the tiles that the core reads are decoded, each once, and on as many cores as are idle. */
export function planesOfGrid({ width, height, tiles, turn, fullRange }: Grid): PlanarSource {
  const last = tiles[tiles.length - 1];
  const pitch = last.left + last.width;
  const steps = VIDEO_PLANES.planes.map(({ x }) => x.step);
  const missing = new Set(tiles);
  let planes: Uint8Array[] = [];

  function openBands(layouts: readonly PlaneLayout[]): () => Uint8Array[] {
    const arena = openArena();
    const { bandHeight } = VIDEO_PLANES;
    const start = arena.allocate(bandHeight * pitch + BLOCK + OVERRUN);
    const lines = layouts.map((layout) => arena.allocate((bandHeight / 2) * layout.pitch));
    let band = -1;
    return () => {
      band++;
      return layouts.map((layout, i) => {
        const rows = {
          start,
          pitch: pitch / steps[i],
          top: (band * bandHeight) / steps[i],
          count: bandHeight / steps[i],
        };
        if (isRead(layout.rows, rows.top, rows.count, 1))
          arena.bytes.set(
            planes[i].subarray(rows.top * rows.pitch, (rows.top + rows.count) * rows.pitch),
            start,
          );
        const levels = fullRange ? FULL_LEVELS : NARROW_LEVELS[i === 0 ? 'luma' : 'chroma'];
        return arena.bytes.subarray(lines[i], writeLines(arena.loops, rows, levels, layout, lines[i]));
      });
    };
  }

  async function decode(wanted: readonly Tile[], enlist?: Enlist): Promise<void> {
    // Pages that no tile is written to cost nothing.
    if (planes.length === 0)
      planes = steps.map((step) => shared((pitch * (last.top + last.height)) / step ** 2));
    if (wanted.length === 0) return;
    const [taken, done] = [1, wanted.length].map((count) => new Int32Array(new SharedArrayBuffer(4 * count)));
    const task: TileTask = { tiles: inSharedMemory(wanted), planes, pitch, taken, done };
    const isDone = () => wanted.every((_, i) => Atomics.load(done, i) === 1);
    const helpers = wanted.length >= LEAST_SHARED_TILES ? await enlist?.(task) : undefined;
    await decodeTiles(task);
    // A helper that is still starting has taken no tile, and is not waited for.
    if (!isDone()) await helpers?.finished;
    declineUnless(isDone());
    for (const tile of wanted) missing.delete(tile);
  }

  const load: PlanarSource['load'] = (layouts, enlist) => {
    const wanted = [...missing].filter((tile) =>
      layouts.some(
        ({ columns, rows }, i) =>
          isRead(columns, tile.left, tile.width, steps[i]) && isRead(rows, tile.top, tile.height, steps[i]),
      ),
    );
    return decode(wanted, enlist);
  };

  const whole: PlanarSource['whole'] = {
    async complete(enlist) {
      if (missing.size > tiles.length / 2) return undefined;
      // A damaged tile that this job does not read must not change its path.
      await decode([...missing], enlist).catch(() => {});
      if (missing.size > 0) return undefined;
      return planes.map((data, i) => {
        const width = pitch / steps[i];
        return { width, height: data.length / width, channels: 1, data };
      });
    },
    restore(kept) {
      planes = kept.map(({ data }) => data as Uint8Array);
      missing.clear();
    },
  };

  // These planes are the decoded picture itself, so they serve its own size too.
  return {
    ...VIDEO_PLANES,
    width,
    height,
    turn,
    leastReduction: 0.99,
    heldPerPixel: 1.5,
    load,
    whole,
    openBands,
  };
}
