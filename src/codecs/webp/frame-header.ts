import type { Address } from '../../base/wasm.ts';
import { declineUnless } from '../shared/declined.ts';
import { automatonFor } from './automaton.ts';
import type { Vp8Arena } from './loops.ts';
import { EVEN, SEGMENTS, stepsFor, TOKEN_PROBABILITIES, UPDATE_PROBABILITIES } from './tables.ts';

// RFC 6386, sections 9 and 19.2.

/** What the loops need of a key frame, in their memory. */
export interface FrameHeader {
  /** The state of the first partition, which goes on with the modes, and of each one of tokens. */
  readonly modes: Address;
  readonly partitions: readonly Address[];
  readonly segmentProbabilities: Address;
  readonly fullProbability: number;
  readonly automaton: Address;
  readonly steps: Address;
}

/** The frame's tag, its start code and its size come before the first partition. */
export const FIXED_BYTES = 10;
export const START_CODE = '\x9d\x01\x2a';

const LENGTH_BYTES = 3;

/** Loads read this far below a partition. */
const MARGIN = 8;

function loadPartition(arena: Vp8Arena, data: Uint8Array): Address {
  const lowest = arena.allocate(MARGIN + data.length) + MARGIN;
  arena.bytes.set(data, lowest);
  arena.bytes.subarray(lowest, lowest + data.length).reverse();
  return arena.store(Int32Array.of(0, 0, -8, 255, lowest + data.length, lowest));
}

/** Each partition but the last has its length at the start. */
function splitPartitions(data: Buffer, count: number): Buffer[] {
  let at = LENGTH_BYTES * (count - 1);
  return Array.from({ length: count }, (_, i) => {
    declineUnless(at < data.length);
    const start = at;
    at = i < count - 1 ? at + data.readUIntLE(LENGTH_BYTES * i, LENGTH_BYTES) : data.length;
    return data.subarray(start, at);
  });
}

export function readFrameHeader(arena: Vp8Arena, frame: Buffer): FrameHeader {
  const { readBit, resume, suspend } = arena.loops;
  const flag = () => readBit(EVEN) === 1;
  const unsigned = (bits: number): number => (bits === 0 ? 0 : 2 * unsigned(bits - 1) + readBit(EVEN));
  const changes = (count: number, bits: number) =>
    Array.from({ length: count }, () => (flag() ? unsigned(bits) * (flag() ? -1 : 1) : 0));

  const modesEnd = FIXED_BYTES + (frame.readUIntLE(0, 3) >> 5);
  const modes = loadPartition(arena, frame.subarray(FIXED_BYTES, modesEnd));
  resume(modes);
  // The colour space, of which there is one, and a promise that clamping is needless.
  unsigned(2);

  const isSegmented = flag();
  const [hasMap, hasIndices] = isSegmented ? [flag(), flag()] : [];
  // Decoders disagree on what segments mean when they are not given.
  declineUnless(hasIndices !== false);
  const isAbsolute = hasIndices && flag();
  const indices = hasIndices ? changes(SEGMENTS, 7) : Array<number>(SEGMENTS).fill(0);
  if (hasIndices) changes(SEGMENTS, 6);
  const segmentProbabilities = hasMap
    ? arena.store(new Uint8Array(SEGMENTS - 1).map(() => (flag() ? unsigned(8) : 255)))
    : 0;

  // The loop filter's settings.
  unsigned(10);
  if (flag() && flag()) changes(8, 6);

  const partitions = splitPartitions(frame.subarray(modesEnd), 2 ** unsigned(2));
  const [base, offsets] = [unsigned(7), changes(5, 4)];
  // Whether a later frame keeps the probabilities.
  flag();
  const probabilities = TOKEN_PROBABILITIES.map((usual, i) =>
    readBit(UPDATE_PROBABILITIES[i]) ? unsigned(8) : usual,
  );
  const fullProbability = flag() ? unsigned(8) : -1;
  suspend(modes);
  return {
    modes,
    partitions: partitions.map((data) => loadPartition(arena, data)),
    segmentProbabilities,
    fullProbability,
    automaton: arena.store(automatonFor(probabilities)),
    steps: arena.store(
      Uint16Array.from(indices.flatMap((index) => stepsFor(isAbsolute ? index : base + index, offsets))),
    ),
  };
}
