import { type Address, wasmModule } from '../../base/wasm.ts';
import { pitchOf } from '../engine.ts';
import { BLOCK, type BlockLayout, type PlanarImage, type PlaneLayout } from './image.ts';
import { layoutKeeping } from './layout.ts';

/*
 * Several outputs can share one decode. The lines are decoded once with every coefficient that any output wants, and
 * each output picks its own from them. It then has the very numbers that a decode of its own would give.
 */

type Layouts = readonly PlaneLayout[];

const slotsIn = ({ starts }: BlockLayout): number => starts[starts.length - 1];

const bytesOfPlane = ({ rows, pitch }: PlaneLayout): number => (slotsIn(rows) / 2) * pitch;

export const heldBytesOf = (layouts: Layouts): number =>
  layouts.reduce((sum, layout) => sum + bytesOfPlane(layout), 0);

/** Decoders take the blocks that are read to be one run, so a gap between two crops is filled. */
function uniteAxis(all: readonly BlockLayout[], alignment: 1 | 2, whole: boolean): BlockLayout {
  const kept = all[0].kept.map((_, block) => Math.max(...all.map((one) => one.kept[block])));
  const usual = Math.max(
    ...all.map((one) => one.kept.reduce((least, n) => Math.min(least, n || BLOCK), BLOCK)),
  );
  const [from, to] = whole ? [0, kept.length - 1] : [kept.findIndex(Boolean), kept.findLastIndex(Boolean)];
  for (let block = from; block <= to; block++) kept[block] = Math.max(kept[block], usual);
  return layoutKeeping(kept, alignment);
}

/** Layouts that hold all of these. With `whole`, they hold the same detail of any other part of the picture too. */
export function unite(all: readonly Layouts[], whole = false): PlaneLayout[] {
  return all[0].map((_, plane) => {
    const along = (axis: 'columns' | 'rows') => all.map((layouts) => layouts[plane][axis]);
    const columns = uniteAxis(along('columns'), 1, whole);
    return { columns, rows: uniteAxis(along('rows'), 2, whole), pitch: pitchOf(slotsIn(columns)) };
  });
}

const covers = (held: Layouts, wanted: Layouts): boolean =>
  wanted.every((layout, plane) =>
    (['columns', 'rows'] as const).every((axis) =>
      layout[axis].kept.every((count, block) => count <= held[plane][axis].kept[block]),
    ),
  );

function decodeLines(image: PlanarImage, layouts: Layouts): Uint8Array[] {
  const planes = layouts.map((layout) => new Uint8Array(bytesOfPlane(layout)));
  const filled = planes.map(() => 0);
  const nextBand = image.openBands(layouts);
  while (planes.some(({ length }, plane) => filled[plane] < length)) {
    for (const [plane, lines] of nextBand().entries()) {
      const added = lines.subarray(0, planes[plane].length - filled[plane]);
      planes[plane].set(added, filled[plane]);
      filled[plane] += added.length;
    }
  }
  return planes;
}

interface PickingLoops {
  pickBlocks(from: Address, moves: Address, end: Address, to: Address): void;
}

const openArena = wasmModule<PickingLoops>(new URL('./loops.wasm', import.meta.url));

/** A column slot of a line holds the coefficients of two rows. */
const SLOT_BYTES = 4;

const isSame = (a: BlockLayout, b: BlockLayout): boolean => a.kept.every((count, i) => count === b.kept[i]);

/** Gives a function that makes the wanted lines of `count` rows of blocks. They last until its next call. */
function linePicker(
  arena: ReturnType<typeof openArena>,
  bytes: Uint8Array,
  held: PlaneLayout,
  wanted: PlaneLayout,
  count: number,
) {
  const { columns, rows } = wanted;
  const lineAt = (block: number) => held.rows.starts[Math.min(block, rows.kept.length)] >> 1;
  if (isSame(held.columns, columns) && isSame(held.rows, rows))
    return (first: number) => bytes.subarray(lineAt(first) * held.pitch, lineAt(first + count) * held.pitch);
  const blocks = [...columns.kept.keys()].filter((block) => columns.kept[block]);
  const offsets = blocks.flatMap((block) => [held.columns.starts[block], columns.starts[block]]);
  const table = Int32Array.from(offsets, (slot) => slot * SLOT_BYTES);
  const moves = arena.store(table);
  const from = arena.allocate(held.pitch + BLOCK * SLOT_BYTES);
  const to = arena.allocate(count * (BLOCK / 2) * wanted.pitch + BLOCK * SLOT_BYTES);
  return (first: number): Uint8Array => {
    let at = to;
    for (let block = first; block < Math.min(first + count, rows.kept.length); block++) {
      for (let line = 0; 2 * line < rows.kept[block]; line++, at += wanted.pitch) {
        const start = (lineAt(block) + line) * held.pitch;
        arena.bytes.set(bytes.subarray(start, start + held.pitch), from);
        arena.loops.pickBlocks(from, moves, moves + table.byteLength, at);
      }
    }
    return arena.bytes.subarray(to, at);
  };
}

/**
 * Gives an `openBands` that decodes the image on its first use, for the `expected` layouts. It decodes again only if it
 * is asked for more than those.
 */
export function holdBands(image: PlanarImage, expected: Layouts): PlanarImage['openBands'] {
  let held = expected;
  let planes: Uint8Array[] | undefined;
  return (layouts) => {
    if (!covers(held, layouts)) {
      held = unite([held, layouts]);
      planes = undefined;
    }
    planes ??= decodeLines(image, held);
    const counts = image.planes.map(({ y }) => Math.round(image.bandHeight / y.step / BLOCK));
    const arena = openArena();
    const pickers = planes.map((bytes, i) => linePicker(arena, bytes, held[i], layouts[i], counts[i]));
    let band = -1;
    return () => {
      band++;
      return pickers.map((pick, i) => pick(band * counts[i]));
    };
  };
}
