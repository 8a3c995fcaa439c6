import { type Address, type Arena, wasmModule } from '../../base/wasm.ts';
import type { PairingLoops } from '../shared/sample-lines.ts';

/** Bytes for each macroblock of a row: its modes, and what the row below needs of it. They start as zeros. */
export const RECORD_BYTES = 32;

export interface Vp8Loops extends PairingLoops {
  /**
   * Selects the partition that bits are read from. Its state is six 32-bit fields: two of unread bits, the count of
   * those beyond 8, the range, the address above its next byte, and the address of its last byte. The partition lies
   * backwards in memory, with zeros below it.
   */
  resume(state: Address): void;
  /** Gives how many bits are left, which is negative if more were read than there are. */
  suspend(state: Address): number;
  readBit(probability: number): number;
  /**
   * Reads the modes of a row of macroblocks. There is one more record before the first. Without a map of segments,
   * `segmentProbabilities` is 0; without flags for empty macroblocks, `fullProbability` is -1.
   */
  readModes(
    records: Address,
    count: number,
    modeProbabilities: Address,
    segmentProbabilities: Address,
    fullProbability: number,
  ): void;
  /**
   * Reads their tokens and makes their samples. `steps` has, for each segment, 16-bit steps for the first coefficient
   * and the rest: in luma, in the block of means, and in chroma.
   */
  decodeMacroblocks(
    records: Address,
    count: number,
    automaton: Address,
    steps: Address,
    luma: Address,
    blues: Address,
    reds: Address,
    pitch: number,
    hasAbove: boolean,
  ): void;
}

export type Vp8Arena = Arena<Vp8Loops>;

export const openArena = wasmModule<Vp8Loops>(new URL('./loops.wasm', import.meta.url));
