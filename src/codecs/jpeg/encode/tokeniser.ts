import type { Raster } from '../../../base/raster.ts';
import type { Address } from '../../../base/wasm.ts';
import { BLOCK } from '../../../resample/planes/image.ts';
import { type JpegArena, OVERRUN } from '../loops.ts';

/** Tables are numbered DC and AC of luma, then of chroma. */
export const SYMBOLS_PER_TABLE = 256;

export const TOKEN_BYTES = 4;

/** Tokens leave WebAssembly's memory in pieces of about this size, so that a large picture does not swell it. */
const PIECE_BYTES = 64 * 1024;

/** Makes a quotient that lies exactly half way round away from zero, as in libjpeg. It changes no other. */
const TIE_BREAK = 1 + 2 ** -20;

export interface Tokens {
  readonly pieces: readonly Uint8Array[];
  /** How often each symbol occurs. */
  readonly occurrences: Uint32Array;
}

/** One component's samples in the current band, padded to whole MCUs. */
interface Plane {
  /** Its blocks along each side of an MCU. */
  readonly blocks: number;
  /** The picture's own samples. */
  readonly width: number;
  readonly height: number;
  readonly pitch: number;
  readonly start: Address;
  readonly record: Address;
}

/** Turns a picture into the symbols of one interleaved scan, a row of MCUs at a time. */
export class Tokeniser {
  readonly #arena: JpegArena;
  readonly #source: readonly Raster[];
  readonly #planes: readonly Plane[];
  readonly #mcusAcross: number;
  readonly #staging: Address;
  readonly #padded: Address;
  readonly #fullChroma: readonly Address[];

  /** `source` is an RGB raster, or the planes themselves. `step` is pixels for each chroma sample along a side. */
  constructor(
    arena: JpegArena,
    source: readonly Raster[],
    step: number,
    quantisers: readonly (readonly number[])[],
  ) {
    const [{ width, height, channels }] = source;
    this.#arena = arena;
    this.#source = source;
    this.#mcusAcross = Math.ceil(width / (BLOCK * step));
    this.#planes = Array.from({ length: channels * source.length }, (_, i): Plane => {
      const [blocks, table] = i === 0 ? [step, 0] : [1, 1];
      const pitch = this.#mcusAcross * blocks * BLOCK;
      const record = new Int32Array(4 + BLOCK * BLOCK);
      record.set([pitch, 0, 2 * table * SYMBOLS_PER_TABLE, (2 * table + 1) * SYMBOLS_PER_TABLE]);
      const factors = new Float32Array(record.buffer, 16);
      for (let k = 0; k < factors.length; k++)
        factors[k] = TIE_BREAK / (8 * quantisers[table][BLOCK * (k % BLOCK) + (k >> 3)]);
      return {
        blocks,
        width: Math.ceil((width * blocks) / step),
        height: Math.ceil((height * blocks) / step),
        pitch,
        start: arena.allocate(pitch * blocks * BLOCK + OVERRUN),
        record: arena.store(record),
      };
    });
    const bandPixels = this.#planes[0].pitch * step * BLOCK;
    this.#staging = arena.allocate(channels * bandPixels + OVERRUN);
    this.#padded = channels === 3 ? arena.allocate(3 * bandPixels + OVERRUN) : 0;
    this.#fullChroma = this.#planes
      .slice(1)
      .map(({ start }) => (channels === 3 && step > 1 ? arena.allocate(bandPixels) : start));
  }

  run(): Tokens {
    const arena = this.#arena;
    const [luma] = this.#planes;
    const bands = Math.ceil(luma.height / (luma.blocks * BLOCK));
    const blocks = this.#mcusAcross * this.#planes.reduce((sum, plane) => sum + plane.blocks ** 2, 0);
    const list = arena.allocate(8 * blocks);
    const counts = arena.allocate(4 * 4 * SYMBOLS_PER_TABLE);
    const tokens = arena.allocate(PIECE_BYTES + blocks * BLOCK * BLOCK * TOKEN_BYTES);
    const pieces: Uint8Array[] = [];
    for (let band = 0, end = tokens; band < bands; band++) {
      if (band === 0 || band === bands - 1) this.#listBlocks(band, list);
      if (this.#padded) this.#loadRgb(band);
      else
        for (const [i, plane] of this.#planes.entries())
          this.#load(this.#source[i], band, plane, plane.start);
      end = arena.loops.tokenise(list, list + 8 * blocks, counts, end);
      if (end - tokens < PIECE_BYTES && band < bands - 1) continue;
      pieces.push(arena.bytes.slice(tokens, end));
      end = tokens;
    }
    return {
      pieces,
      occurrences: new Uint32Array(arena.bytes.buffer, counts, 4 * SYMBOLS_PER_TABLE).slice(),
    };
  }

  #listBlocks(band: number, list: Address): void {
    const { integers } = this.#arena;
    let at = list / 4;
    for (let mcu = 0; mcu < this.#mcusAcross; mcu++) {
      for (const { blocks, width, height, pitch, start, record } of this.#planes) {
        for (let y = 0; y < blocks * BLOCK; y += BLOCK) {
          for (let x = mcu * blocks * BLOCK; x < (mcu + 1) * blocks * BLOCK; x += BLOCK) {
            integers[at++] = x < width && band * blocks * BLOCK + y < height ? start + y * pitch + x : 0;
            integers[at++] = record;
          }
        }
      }
    }
  }

  #load(
    { data, width, height, channels }: Raster,
    band: number,
    { blocks, pitch }: Plane,
    to: Address,
  ): void {
    const { bytes, loops } = this.#arena;
    const [rowBytes, bandHeight] = [width * channels, blocks * BLOCK];
    const rows = Math.min(bandHeight, height - band * bandHeight);
    const start = band * bandHeight * rowBytes;
    bytes.set(data.subarray(start, start + rows * rowBytes), this.#staging);
    loops.padRows(this.#staging, rowBytes, rows, channels, to, pitch * channels, bandHeight);
  }

  #loadRgb(band: number): void {
    const { loops } = this.#arena;
    const [luma, ...chroma] = this.#planes;
    const [blues, reds] = this.#fullChroma;
    this.#load(this.#source[0], band, luma, this.#padded);
    loops.rgbToYcc(this.#padded, luma.start, blues, reds, luma.pitch * luma.blocks * BLOCK);
    if (luma.blocks === 1) return;
    for (const [i, { start }] of chroma.entries())
      loops.halve(this.#fullChroma[i], start, luma.pitch, luma.blocks * BLOCK);
  }
}
