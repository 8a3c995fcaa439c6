import { readFileSync } from 'node:fs';

/** A byte offset into a module's memory. */
export type Address = number;

export const WASM_PAGE_BYTES = 65536;

export const CACHE_LINE = 64;

/**
 * The room for a row of this many bytes. It is an odd number of cache lines, so that neighbouring rows do not compete
 * for one cache set.
 */
export const rowPitch = (bytes: number): number => (Math.ceil(bytes / CACHE_LINE) | 1) * CACHE_LINE;

/** WebAssembly memory never shrinks, so an instance that one outsized job has swollen is not kept. */
const LARGEST_KEPT = 32 * 2 ** 20;

interface Exports {
  readonly memory: WebAssembly.Memory;
  freeMemoryStart(): Address;
}

/** A module's loops, and memory for one use of them. Allocating may replace the views of that memory. */
export class Arena<Loops> {
  readonly loops: Loops & Exports;
  bytes: Uint8Array<ArrayBuffer>;
  integers: Int32Array;
  readonly #onSwollen: () => void;
  #next: Address;

  constructor(loops: Loops & Exports, onSwollen: () => void) {
    this.loops = loops;
    this.#onSwollen = onSwollen;
    this.#next = loops.freeMemoryStart();
    this.bytes = new Uint8Array(loops.memory.buffer);
    this.integers = new Int32Array(loops.memory.buffer);
  }

  /** Gives whole cache lines. They are zeroed, so that nothing of an earlier image can show in a later one. */
  allocate(length: number): Address {
    const start = this.#next;
    this.#next += Math.ceil(length / CACHE_LINE) * CACHE_LINE;
    const missing = this.#next - this.bytes.length;
    // Fresh pages are zero, and cost nothing until they are written.
    this.bytes.fill(0, start, this.#next);
    if (missing > 0) {
      this.loops.memory.grow(Math.ceil(missing / WASM_PAGE_BYTES));
      this.bytes = new Uint8Array(this.loops.memory.buffer);
      this.integers = new Int32Array(this.loops.memory.buffer);
      if (this.#next > LARGEST_KEPT) this.#onSwollen();
    }
    return start;
  }

  /** Gives the address of a copy. */
  store({ buffer, byteOffset, byteLength }: ArrayBufferView): Address {
    const address = this.allocate(byteLength);
    this.bytes.set(new Uint8Array(buffer, byteOffset, byteLength), address);
    return address;
  }
}

/** Loads one of our own modules. The returned function gives an arena, which is the caller's until it is called again. */
export function wasmModule<Loops>(file: URL): () => Arena<Loops> {
  let compiled: WebAssembly.Module | undefined;
  let kept: (Loops & Exports) | undefined;
  return () => {
    compiled ??= new WebAssembly.Module(readFileSync(file));
    kept ??= new WebAssembly.Instance(compiled).exports as unknown as Loops & Exports;
    return new Arena(kept, () => {
      kept = undefined;
    });
  };
}
