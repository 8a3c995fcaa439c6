// AssemblyScript. The loops are described in ../matcher.ts.
export { freeMemoryStart } from '../../../base/assembly/memory';

// Entries lie in groups of four, which have a vector each for red, green, blue, alpha and their indices.
const GROUP: usize = 80;
const ENTRIES = memory.data(64 * 80, 16);
/** No colour comes near an entry with this coordinate. */
const NOWHERE: f32 = 1e6;

// The cube of opaque colours is divided into cells. When a cell is first met, it gets a list of the few entries that can be
// nearest to any colour in it.
const CELL_LEVELS: f32 = 16;
/** Where each cell's list starts and ends. */
const CELLS = memory.data(8 * 4096, 16);
const LISTS_BYTES: usize = 1048576;
const LISTS = memory.data(1048576, 16);

let entriesEnd = ENTRIES;
let count: usize = 0;
let listsEnd = LISTS;
/** The least alpha of an entry that an opaque colour may get. */
let opaqueFrom: f32 = 0;

function forgetLists(): void {
  memory.fill(CELLS, 0, 8 * 4096);
  listsEnd = LISTS;
}

export function clearEntries(): void {
  entriesEnd = ENTRIES;
  count = 0;
  opaqueFrom = 0;
  forgetLists();
}

/** Sets the entry with this number in a list of groups, and gives the list's end. */
function setEntry(
  list: usize,
  number: usize,
  red: f32,
  green: f32,
  blue: f32,
  alpha: f32,
  index: u32,
): usize {
  const group = list + (number >> 2) * GROUP;
  if ((number & 3) === 0) {
    memory.fill(group, 0, GROUP);
    v128.store(group, f32x4.splat(NOWHERE));
    v128.store(group, i32x4.splat(255), 64);
  }
  const at = group + 4 * (number & 3);
  store<f32>(at, red);
  store<f32>(at, green, 16);
  store<f32>(at, blue, 32);
  store<f32>(at, alpha, 48);
  store<u32>(at, index, 64);
  return group + GROUP;
}

export function addEntry(red: f32, green: f32, blue: f32, alpha: f32): void {
  entriesEnd = setEntry(ENTRIES, count, red, green, blue, alpha, count);
  count++;
  if (alpha > 254.5) opaqueFrom = 254.5;
}

function squared(at: usize, coordinate: v128, reach: v128): v128 {
  const apart = f32x4.pmax(f32x4.add(f32x4.abs(f32x4.sub(v128.load(at), coordinate)), reach), f32x4.splat(0));
  return f32x4.mul(apart, apart);
}

/** A group's squared distances from a point, with `reach` added along each axis. Entries of too little alpha are far off. */
function distances(
  group: usize,
  red: v128,
  green: v128,
  blue: v128,
  alpha: v128,
  reach: v128,
  least: f32,
): v128 {
  const barred = v128.and(f32x4.lt(v128.load(group, 48), f32x4.splat(least)), f32x4.splat(NOWHERE * NOWHERE));
  const first = f32x4.add(squared(group, red, reach), squared(group + 16, green, reach));
  const second = f32x4.add(squared(group + 32, blue, reach), squared(group + 48, alpha, f32x4.splat(0)));
  return f32x4.add(f32x4.add(first, second), barred);
}

/** The least lane. Floats that are not negative are in the same order as their bits. */
function leastOf(lanes: v128): i32 {
  const halves = i32x4.min_s(lanes, v128.shuffle<i32>(lanes, lanes, 2, 3, 0, 1));
  return i32x4.extract_lane(i32x4.min_s(halves, v128.shuffle<i32>(halves, halves, 1, 0, 3, 2)), 0);
}

function middleOf(cell: usize): v128 {
  return f32x4.splat(CELL_LEVELS * (f32(cell & 15) + 0.5));
}

/** An entry is listed unless all of the cell is nearer to one other entry than any of it is to this one. */
function listFor(cell: usize): void {
  if (listsEnd + 64 * GROUP > LISTS + LISTS_BYTES) forgetLists();
  const red = middleOf(cell >> 8);
  const green = middleOf(cell >> 4);
  const blue = middleOf(cell);
  const alpha = f32x4.splat(255);
  const half = f32x4.splat(CELL_LEVELS / 2);
  let furthest = f32x4.splat(Infinity);
  for (let group = ENTRIES; group < entriesEnd; group += GROUP)
    furthest = f32x4.pmin(furthest, distances(group, red, green, blue, alpha, half, opaqueFrom));
  const bound = i32x4.splat(leastOf(furthest));
  const list = listsEnd;
  for (let group = ENTRIES, listed: usize = 0; group < entriesEnd; group += GROUP) {
    const nearest = distances(group, red, green, blue, alpha, f32x4.neg(half), opaqueFrom);
    for (let lanes = i32x4.bitmask(f32x4.le(nearest, bound)); lanes; lanes &= lanes - 1) {
      const at = group + 4 * ctz(lanes);
      listsEnd = setEntry(
        list,
        listed++,
        load<f32>(at),
        load<f32>(at, 16),
        load<f32>(at, 32),
        load<f32>(at, 48),
        load<u32>(at, 64),
      );
    }
  }
  store<u32>(CELLS + 8 * cell, list);
  store<u32>(CELLS + 8 * cell, listsEnd, 4);
}

export function nearest(red: f32, green: f32, blue: f32, alpha: f32, isOpaque: bool): i32 {
  let from = ENTRIES;
  let end = entriesEnd;
  const point = f32x4(red, green, blue, alpha);
  const levels = i32x4.sub(f32x4.add(f32x4.floor(point), f32x4.splat(12582912)), f32x4.splat(12582912));
  if (isOpaque && alpha === 255 && !v128.any_true(v128.and(levels, i32x4.splat(~255)))) {
    const cells = i32x4.mul(i32x4.shr_u(levels, 4), i32x4(256, 16, 1, 0));
    const cell = usize(
      i32x4.extract_lane(cells, 0) + i32x4.extract_lane(cells, 1) + i32x4.extract_lane(cells, 2),
    );
    if (load<u32>(CELLS + 8 * cell) === 0) listFor(cell);
    from = load<u32>(CELLS + 8 * cell);
    end = load<u32>(CELLS + 8 * cell, 4);
  }
  const r = f32x4.splat(red);
  const g = f32x4.splat(green);
  const b = f32x4.splat(blue);
  const a = f32x4.splat(alpha);
  const least: f32 = isOpaque ? opaqueFrom : 0;
  // An index takes the place of a distance's last eight bits, so the least number is the answer.
  let best = i32x4.splat(i32.MAX_VALUE);
  for (; from < end; from += GROUP) {
    const distance = distances(from, r, g, b, a, f32x4.splat(0), least);
    best = i32x4.min_s(best, v128.bitselect(v128.load(from, 64), distance, i32x4.splat(255)));
  }
  return leastOf(best) & 255;
}
