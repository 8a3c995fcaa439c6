import type { RowStream } from '../../../base/rows.ts';
import { type Address, rowPitch } from '../../../base/wasm.ts';
import { BLOCK } from '../../../resample/planes/image.ts';
import { type JpegArena, OVERRUN, openArena, transformOffset } from '../loops.ts';
import { ZIGZAG } from '../zigzag.ts';
import { BandDecoder, bandHeightOf } from './bands.ts';
import type { Coding, Component } from './coding.ts';
import type { Placement } from './scan-decoder.ts';

const BLOCK_BYTES = 2 * BLOCK * BLOCK;

const PLACE_OFFSETS = ZIGZAG.map(({ u, v }) => transformOffset(u, v));

/** Every coefficient, block after block. */
function wholeBlocks({ width, height }: Component): Omit<Placement, 'start'> {
  const [columns, rows] = [Math.ceil(width / BLOCK), Math.ceil(height / BLOCK)];
  return {
    keptColumns: new Uint8Array(columns).fill(BLOCK),
    keptRows: new Uint8Array(rows).fill(BLOCK),
    columnOffsets: new Int32Array(columns + 1).map((_, column) => column * BLOCK_BYTES),
    rowOffsets: new Int32Array(rows + 1).map((_, row) => row * columns * BLOCK_BYTES),
    placeOffsets: PLACE_OFFSETS,
  };
}

/** One component's samples: those of the latest band, and of the one before, whose last row smoothing still needs. */
class Samples {
  readonly #arena: JpegArena;
  readonly #component: Component;
  readonly #start: Address;
  readonly #pitch: number;
  readonly #enlarged: Address;

  constructor(arena: JpegArena, component: Component) {
    const { width, down, x } = component;
    this.#arena = arena;
    this.#component = component;
    this.#pitch = rowPitch(width + OVERRUN);
    this.#start = arena.allocate(2 * down * BLOCK * this.#pitch);
    this.#enlarged = arena.allocate(width * x.step + OVERRUN);
  }

  transform(band: number, blocks: Uint8Array): void {
    const { width, down } = this.#component;
    const count = Math.ceil(width / BLOCK);
    for (let at = 0, row = band * down * BLOCK; at < blocks.length; at += count * BLOCK_BYTES, row += BLOCK)
      this.#arena.loops.inverseTransform(blocks.byteOffset + at, count, this.#rowAt(row), this.#pitch);
  }

  /** A sample for each pixel of the picture's row `y`. */
  fullRow(y: number): Address {
    const { width, height, x: across, y: down } = this.#component;
    const { loops } = this.#arena;
    const to = this.#enlarged;
    const own = Math.floor(y / down.step);
    const near = this.#rowAt(own);
    const far = down.smooth ? this.#rowAt(Math.min(height - 1, Math.max(0, own + (y % 2 ? 1 : -1)))) : near;
    if (across.smooth) loops.smoothAcross(near, far, to, width, down.smooth);
    else if (down.smooth) loops.smoothDown(near, far, to, width, 1 + (y % 2));
    else if (across.step > 1) loops.repeatSamples(near, to, width, across.step);
    else return near;
    return to;
  }

  #rowAt(row: number): Address {
    return this.#start + (row % (2 * this.#component.down * BLOCK)) * this.#pitch;
  }
}

function openRows(coding: Coding): () => Uint8Array {
  const { width, height, components } = coding;
  const arena = openArena();
  const planes = components.map((component) => new Samples(arena, component));
  const [luma, blues, reds] = planes;
  const [bandHeight, rowBytes] = [bandHeightOf(coding), width * planes.length];
  const pixels = arena.allocate((bandHeight + 1) * rowBytes + OVERRUN);
  const decoder = new BandDecoder(arena, coding, components.map(wholeBlocks));
  let y = 0;
  return () => {
    const blocks = decoder.next();
    const { band } = decoder;
    for (let i = 0; i < planes.length; i++) planes[i].transform(band, blocks[i]);
    // A band's last row waits for the chroma below it.
    const bottom = (band + 1) * bandHeight >= height ? height : (band + 1) * bandHeight - 1;
    let to = pixels;
    for (; y < bottom; y++, to += rowBytes) {
      const grey = luma.fullRow(y);
      if (reds) arena.loops.yccToRgb(grey, blues.fullRow(y), reds.fullRow(y), to, width);
      else arena.bytes.copyWithin(to, grey, grey + width);
    }
    return arena.bytes.subarray(pixels, to);
  };
}

export const rowsOfCoding = (coding: Coding): RowStream => ({
  width: coding.width,
  height: coding.height,
  channels: coding.components.length === 1 ? 1 : 3,
  type: 'uint8',
  openRows: () => openRows(coding),
});
