import { ByteWriter } from '../../bytes/byte-writer.ts';

const MOST_CODES = 4096;
const SLOT_BITS = 14;
const BLOCK_SIZE = 255;

/** Codes of varying width, low bit first, in GIF's sub-blocks. */
class CodeStream {
  readonly #file: ByteWriter;
  readonly #block = new Uint8Array(BLOCK_SIZE);
  #length = 0;
  #pending = 0;
  #pendingBits = 0;

  constructor(file: ByteWriter) {
    this.#file = file;
  }

  put(code: number, width: number): void {
    this.#pending |= code << this.#pendingBits;
    for (this.#pendingBits += width; this.#pendingBits >= 8; this.#pendingBits -= 8) {
      this.#block[this.#length++] = this.#pending;
      this.#pending >>>= 8;
      if (this.#length === BLOCK_SIZE) this.#flush();
    }
  }

  /** An empty block ends the data. */
  end(): void {
    this.put(0, 7);
    if (this.#length > 0) this.#flush();
    this.#flush();
  }

  #flush(): void {
    this.#file.u8(this.#length).bytes(this.#block.subarray(0, this.#length));
    this.#length = 0;
  }
}

/**
 * Compresses a frame's indices, of which there is at least one, each of up to `bits` bits. `others` has an equally good
 * index for each pixel, which is taken where it continues a string that the usual index would end.
 */
export function encodeLzw(indices: Uint8Array, bits: number, others = indices): Uint8Array {
  const file = new ByteWriter('little');
  const rootBits = Math.max(2, bits);
  const clear = 1 << rootBits;
  const stream = new CodeStream(file.u8(rootBits));
  // A string is a shorter string's code and one more index. A slot holds those 20 bits, then its own code's 12.
  const strings = new Int32Array(1 << SLOT_BITS);
  let next = clear + 2;
  let prefix = indices[0];
  // The decoder's table is one string behind, so a code is as wide as the last one that was given out.
  const put = (code: number) => stream.put(code, 32 - Math.clz32(next - 1));
  function slotOf(key: number): number {
    let slot = Math.imul(key, 0x9e3779b1) >>> (32 - SLOT_BITS);
    while (strings[slot] !== 0 && strings[slot] >>> 12 !== key) slot = (slot + 1) & (strings.length - 1);
    return slot;
  }
  put(clear);
  for (let i = 1; i < indices.length; i++) {
    const key = (prefix << 8) | indices[i];
    const slot = slotOf(key);
    const longer =
      strings[slot] || (others[i] === indices[i] ? 0 : strings[slotOf((prefix << 8) | others[i])]);
    if (longer !== 0) {
      prefix = longer & (MOST_CODES - 1);
      continue;
    }
    put(prefix);
    prefix = indices[i];
    if (next < MOST_CODES) {
      strings[slot] = (key << 12) | next++;
    } else {
      put(clear);
      strings.fill(0);
      next = clear + 2;
    }
  }
  put(prefix);
  // The decoder has now caught up.
  next = Math.min(MOST_CODES, next + 1);
  put(clear + 1);
  stream.end();
  return file.written;
}
