import type { Address } from '../../base/wasm.ts';
import { HISTORY_BYTES, OVERRUN, openArena, STATUS } from './loops.ts';

/** A zlib stream (RFC 1950), or LZW whose codes start one bit wider than `rootBits`. */
export type Method = 'zlib' | { readonly lzw: 'tiff' | 'gif'; readonly rootBits: number };

const INPUT_BYTES = 64 * 1024;
/** Inflating may read this far past the place where it is told to stop, which is more than a block's longest header. */
const READ_AHEAD = 1024;
const LONGEST_STRING = 4096;
/** The history is moved back to the start of the output once in this many bytes. */
const LEAST_ROOM = 256 * 1024;

const DEFLATE_METHOD = 8;
const HAS_DICTIONARY = 0x20;

/**
 * Expands compressed data a little at a time, in fixed memory. Node's zlib can only do that asynchronously, and the core
 * asks for rows in the middle of its loops. Only the latest expander that was made may be used.
 */
export class Expander {
  readonly #arena = openArena();
  readonly #input: Address;
  readonly #output: Address;
  readonly #outputEnd: Address;
  #method: Method = 'zlib';
  #pieces: Iterator<Uint8Array> = [].values();
  /** What is left of the current piece. Undefined once all the input is in the arena. */
  #piece?: Uint8Array;
  #inputEnd: Address = 0;
  /** The address of the next bit of input. */
  #bit = 0;
  #status: number = STATUS.ended;
  /** Output lies ready from `#taken` up to `#made`. */
  #taken: Address = 0;
  #made: Address = 0;
  #checksum = 1;

  /** `most` is the most bytes that one `read` will ask for. */
  constructor(most: number) {
    const room = HISTORY_BYTES + Math.max(most, LEAST_ROOM);
    this.#input = this.#arena.allocate(INPUT_BYTES + READ_AHEAD);
    this.#output = this.#arena.allocate(room + LONGEST_STRING + OVERRUN);
    this.#outputEnd = this.#output + room;
  }

  /** Starts on new data, which comes in any number of pieces. */
  start(method: Method, pieces: Iterable<Uint8Array>): this {
    const { loops, bytes } = this.#arena;
    this.#method = method;
    this.#pieces = pieces[Symbol.iterator]();
    this.#piece = new Uint8Array();
    this.#inputEnd = this.#input;
    this.#bit = 8 * this.#input;
    this.#taken = this.#made = this.#output;
    this.#status = STATUS.running;
    this.#checksum = 1;
    this.#fill();
    if (method !== 'zlib') {
      loops.startLzw(method.rootBits, method.lzw === 'tiff');
      return this;
    }
    const [kind, flags] = bytes.subarray(this.#input, this.#input + 2);
    if ((kind & 15) !== DEFLATE_METHOD || flags & HAS_DICTIONARY || (256 * kind + flags) % 31 !== 0)
      this.#status = STATUS.damaged;
    this.#bit += 16;
    loops.startInflating();
    return this;
  }

  /** Whether reading has stopped at data that makes no sense, as opposed to data that has ended. */
  get isDamaged(): boolean {
    return this.#status === STATUS.damaged;
  }

  /** The next `count` bytes, or fewer where the data ends or is damaged. They stay valid until the next call. */
  read(count: number): Uint8Array {
    const { loops, bytes } = this.#arena;
    if (this.#taken + count > this.#outputEnd) {
      const moved = this.#taken - HISTORY_BYTES - this.#output;
      bytes.copyWithin(this.#output, this.#output + moved, this.#made);
      this.#taken -= moved;
      this.#made -= moved;
    }
    const start = this.#taken;
    while (this.#made < start + count && this.#status === STATUS.running) this.#expand(start + count);
    this.#taken = Math.min(this.#made, start + count);
    if (this.#method === 'zlib') this.#checksum = loops.adler32(start, this.#taken, this.#checksum);
    return bytes.subarray(start, this.#taken);
  }

  /** Whether a zlib stream ends here, with the right checksum. */
  endsSoundly(): boolean {
    if (this.read(1).length > 0 || this.isDamaged) return false;
    this.#fill();
    const at = Math.ceil(this.#bit / 8);
    return at + 4 <= this.#inputEnd && new DataView(this.#arena.bytes.buffer).getInt32(at) === this.#checksum;
  }

  #expand(limit: Address): void {
    const { loops } = this.#arena;
    this.#fill();
    const endBit = 8 * (this.#inputEnd - (this.#piece ? READ_AHEAD : 0));
    const expand = this.#method === 'zlib' ? loops.inflate : loops.expandLzw;
    const made = expand(this.#bit, endBit, this.#made, limit, this.#output);
    this.#bit = loops.stoppedAt();
    this.#status = loops.stopReason();
    // What was made from bits beyond the data's end is not kept.
    if (this.#bit <= 8 * this.#inputEnd) this.#made = made;
    if (!this.#piece && this.#made < limit && this.#status === STATUS.running) this.#status = STATUS.ended;
  }

  /** Brings more input, if little is left. */
  #fill(): void {
    const { bytes } = this.#arena;
    const next = this.#bit >> 3;
    if (!this.#piece || this.#inputEnd - next > 2 * READ_AHEAD) return;
    bytes.copyWithin(this.#input, next, this.#inputEnd);
    this.#inputEnd -= next - this.#input;
    this.#bit -= 8 * (next - this.#input);
    for (let room = this.#input + INPUT_BYTES - this.#inputEnd; this.#piece && room > 0; ) {
      const piece: Uint8Array = this.#piece;
      const fits = piece.length <= room;
      bytes.set(fits ? piece : piece.subarray(0, room), this.#inputEnd);
      this.#inputEnd += Math.min(piece.length, room);
      this.#piece = fits ? this.#pieces.next().value : piece.subarray(room);
      room -= piece.length;
    }
  }
}
