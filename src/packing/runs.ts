import { damaged } from '../base/errors.ts';
import type { ByteReader } from '../bytes/byte-reader.ts';

/** A run-length code in which a control value is followed by so many units, or by one unit to repeat. */
export interface RunCode {
  /** The most units that one control value can stand for. */
  readonly longest: number;
  /** The control value for a count of units: positive for literal ones, negative for a repeated one. */
  control(count: number): number;
  /** The inverse of `control`; 0 for a value that stands for nothing. */
  count(control: number): number;
}

/** How a format applies a code. */
interface RunShape {
  /** Bytes in the unit that is counted. Default 1. */
  readonly unit?: number;
  /** Bytes in a control value, which is in the last of them. Default 1. */
  readonly controlSize?: number;
  /** Accepts a last run that is too long, as some writers' are. Only for a row that has its own length field. */
  readonly loose?: boolean;
}

/** Targa's and Maya's code: the top bit marks a repeat, and the rest is the count less one. */
export const FLAGGED_REPEATS: RunCode = {
  longest: 128,
  control: (count) => (count > 0 ? count - 1 : 127 - count),
  count: (control) => (control < 128 ? control + 1 : 127 - control),
};

/** The control value's low byte gives the count, so one table serves every size of control. */
const countTables = new WeakMap<RunCode, Int16Array>();

function countsOf(code: RunCode): Int16Array {
  const counts = countTables.get(code) ?? Int16Array.from({ length: 256 }, (_, value) => code.count(value));
  countTables.set(code, counts);
  return counts;
}

/** Below this, making a view costs more than copying byte by byte. */
const SHORTEST_BLOCK_COPY = 48;

function copy(source: Uint8Array, from: number, target: Uint8Array, to: number, length: number): void {
  if (length >= SHORTEST_BLOCK_COPY)
    target.set(new Uint8Array(source.buffer, source.byteOffset + from, length), to);
  else for (let i = 0; i < length; i++) target[to + i] = source[from + i];
}

/**
 * Decodes until `target` is full or the reader has no more, and gives the number of bytes made.
 * A run that passes the end of the target is damage.
 */
export function expandSomeRuns(
  code: RunCode,
  reader: ByteReader,
  target: Uint8Array,
  { unit = 1, controlSize = 1, loose }: RunShape = {},
): number {
  const counts = countsOf(code);
  const source = reader.data;
  let from = reader.position;
  let to = 0;
  while (to < target.length && from + controlSize <= source.length) {
    from += controlSize;
    const count = counts[source[from - 1]];
    let end = to + Math.abs(count) * unit;
    if (end > target.length) {
      if (!loose) throw damaged(reader.format, 'a run of pixels is too long');
      end = target.length;
    }
    if (from + (count < 0 ? unit : end - to) > source.length) break;
    if (count >= 0) {
      copy(source, from, target, to, end - to);
      from += end - to;
      to = end;
    } else {
      for (let i = 0; i < unit; i++) target[to++] = source[from++];
      for (; to < end; to++) target[to] = target[to - unit];
    }
  }
  reader.seek(from);
  return Math.min(to, target.length);
}

/** Fills the whole of `target`, and leaves the reader after the last run. */
export function expandRuns(code: RunCode, reader: ByteReader, target: Uint8Array, shape?: RunShape): void {
  if (expandSomeRuns(code, reader, target, shape) < target.length) {
    throw damaged(reader.format, 'its pixels are cut short');
  }
}

/** The first unit from `at` on that starts with the same byte as the next one, or else the last unit. */
function nextRepeat(source: Uint8Array, at: number, unit: number): number {
  const last = source.length - unit;
  let found = at;
  while (found < last && source[found] !== source[found + unit]) found += unit;
  return found;
}

/** Encodes whole units. Repeats too short to save a byte stay inside literal runs. */
export function compressRuns(
  code: RunCode,
  source: Uint8Array,
  { unit = 1, controlSize = 1 }: RunShape = {},
): Uint8Array {
  const longest = code.longest * unit;
  const worthwhile = (unit > 2 * controlSize ? 2 : 3) * unit;
  const target = Buffer.allocUnsafe(source.length + (Math.ceil(source.length / longest) + 1) * controlSize);
  let to = 0;
  const emit = (count: number, start: number, end: number): void => {
    for (let i = 1; i < controlSize; i++) target[to++] = 0;
    target[to++] = code.control(count);
    copy(source, start, target, to, end - start);
    to += end - start;
  };
  const emitLiterals = (start: number, end: number): void => {
    for (let at = start; at < end; at += longest) {
      const stop = Math.min(end, at + longest);
      emit((stop - at) / unit, at, stop);
    }
  };
  let pending = 0;
  for (let at = 0; at < source.length; ) {
    at = nextRepeat(source, at, unit);
    const limit = Math.min(source.length, at + longest);
    let end = at + unit;
    while (end < limit && source[end] === source[end - unit]) end++;
    if (end - at < worthwhile) {
      at += unit;
      continue;
    }
    const count = Math.floor((end - at) / unit);
    emitLiterals(pending, at);
    emit(-count, at, at + unit);
    at += count * unit;
    pending = at;
  }
  emitLiterals(pending, source.length);
  return target.subarray(0, to);
}
