import type { RowStream } from '../../../base/rows.ts';
import { type Address, CACHE_LINE } from '../../../base/wasm.ts';
import { BLOCK } from '../../../resample/coefficients/image.ts';
import { type JpegArena, OVERRUN, openArena, transformOffset } from '../loops.ts';
import { bandDecoder, bandHeightOf } from './bands.ts';
import type { Coding, Component } from './coding.ts';
import type { Placement } from './scan-decoder.ts';

const BLOCK_BYTES = 2 * BLOCK * BLOCK;

const allKept = (samples: number): Uint8Array => new Uint8Array(Math.ceil(samples / BLOCK)).fill(BLOCK);

/** One component's samples: those of the latest band, and of the one before, whose last row smoothing still needs. */
class Samples {
  readonly placement: Placement;
  readonly #arena: JpegArena;
  readonly #component: Component;
  readonly #start: Address;
  readonly #pitch: number;
  readonly #enlarged: Address;

  constructor(arena: JpegArena, component: Component) {
    const { width, height, down, x } = component;
    const keptColumns = allKept(width);
    const rowBytes = keptColumns.length * BLOCK_BYTES;
    this.placement = {
      keptColumns,
      keptRows: allKept(height),
      start: arena.allocate(down * rowBytes),
      bytesIn: () => down * rowBytes,
      columnOffset: (column) => column * BLOCK_BYTES,
      rowOffset: (row) => (row % down) * rowBytes,
      coefficientOffset: transformOffset,
    };
    this.#arena = arena;
    this.#component = component;
    this.#pitch = (Math.ceil((width + OVERRUN) / CACHE_LINE) | 1) * CACHE_LINE;
    // Smoothing writes a sample before each row.
    this.#start = arena.allocate(CACHE_LINE + 2 * down * BLOCK * this.#pitch) + CACHE_LINE;
    this.#enlarged = arena.allocate(width * x.step + OVERRUN);
  }

  transform(band: number): void {
    const { start, keptColumns, rowOffset } = this.placement;
    const { down } = this.#component;
    for (let row = band * down; row < (band + 1) * down; row++)
      this.#arena.loops.inverseTransform(
        start + rowOffset(row),
        keptColumns.length,
        this.#rowAt(row * BLOCK),
        this.#pitch,
      );
  }

  /** A sample for each pixel of the picture's row `y`. */
  fullRow(y: number): Address {
    const { width, height, x: across, y: down } = this.#component;
    const [{ loops }, to] = [this.#arena, this.#enlarged];
    const own = Math.floor(y / down.step);
    const near = this.#rowAt(own);
    const far = down.smooth ? this.#rowAt(Math.min(height - 1, Math.max(0, own + (y % 2 ? 1 : -1)))) : near;
    if (across.smooth) loops.smoothAcross(near, far, to, width, down.smooth ? 8 : 4, down.smooth ? 7 : 8);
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
  const decodeBand = bandDecoder(
    arena,
    coding,
    planes.map(({ placement }) => placement),
  );
  let y = 0;
  return () => {
    const band = decodeBand();
    for (const plane of planes) plane.transform(band);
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
