import type { Raster, Size } from '../../base/raster.ts';
import { type Address, type Arena, CACHE_LINE, wasmModule } from '../../base/wasm.ts';
import { srgbToLinear } from '../../resample/srgb.ts';

/*
 * After SSIMULACRA 2 (Sneyers, 2022): two pictures are compared in the opponent colours of JPEG XL's XYB space, at
 * several scales, for several kinds of error. Here every error grows in proportion to the difference that causes it.
 */

interface PerceptualLoops {
  /** From a row of pixels, shown against a grey `ground`, to a row in each plane of red, green and blue light. */
  toLight(
    from: Address,
    end: Address,
    channels: number,
    to: Address,
    planeBytes: number,
    table: Address,
    ground: number,
  ): void;
  /** From planes of red, green and blue light to planes of X, Y and B less Y. */
  toOpponents(from: Address, to: Address, planeBytes: number): void;
  /** Averages squares of four, in place. */
  halve(planes: Address, rowBytes: number, rows: number): void;
  /**
   * Sums each of the `KINDS` of error over one plane, raised to each of `POWERS`, in four lanes. The kinds are changed
   * texture, shifted tone, new edges and lost edges. The first two count only as far as `mask`, which is made from the
   * texture in Y, leaves them visible.
   */
  sumErrors(
    original: Address,
    other: Address,
    rowBytes: number,
    rows: number,
    scratch: Address,
    sums: Address,
    mask: Address,
    makesMask: boolean,
  ): void;
}

const openArena = wasmModule<PerceptualLoops>(new URL('./loops.wasm', import.meta.url));

const SCALES = 5;
const PLANES = 3;
const KINDS = 4;
const LANES = 4;
const FLOAT = 4;

const X = 0;
const Y = 1;
const B = 2;

/** The first finds faults that are everywhere, and the second those that are in few places. */
const POWERS = [2, 8];

const SUMS_PER_PLANE = KINDS * POWERS.length * LANES;

/** Pictures are compared in tiles, which bounds the memory. Each is padded until its coarsest scale fills the lanes. */
const TILE = 256;
const COARSEST = 2 ** (SCALES - 1);

const LIGHT = Float32Array.from({ length: 256 }, (_, level) => srgbToLinear(level / 255));
const PADDING = LIGHT[128];

interface Tile extends Size {
  readonly left: number;
  readonly top: number;
}

function* tilesOf({ width, height }: Size): Generator<Tile> {
  const sideOf = (rest: number, unit: number) => Math.min(TILE, Math.ceil(rest / unit) * unit);
  for (let top = 0; top < height; top += TILE) {
    for (let left = 0; left < width; left += TILE)
      yield {
        left,
        top,
        width: sideOf(width - left, LANES * COARSEST),
        height: sideOf(height - top, COARSEST),
      };
  }
}

/** The padding is the same in both pictures, and so adds no error. */
function lightReader(arena: Arena<PerceptualLoops>, ground: number) {
  const [table, row] = [arena.store(LIGHT), arena.allocate(TILE * 4)];
  return ({ data, width, height, channels }: Raster, tile: Tile, light: Address): void => {
    const area = tile.width * tile.height;
    const columns = Math.min(tile.width, width - tile.left);
    const rows = Math.min(tile.height, height - tile.top);
    if (columns * rows < area) new Float32Array(arena.bytes.buffer, light, PLANES * area).fill(PADDING);
    for (let y = 0; y < rows; y++) {
      const from = ((tile.top + y) * width + tile.left) * channels;
      arena.bytes.set(data.subarray(from, from + columns * channels), row);
      arena.loops.toLight(
        row,
        row + columns * channels,
        channels,
        light + y * tile.width * FLOAT,
        area * FLOAT,
        table,
        ground,
      );
    }
  };
}

/** The norms of the errors between two 8-bit pictures of one size: by scale, then plane, then kind, then power. */
export function errorsBetween(original: Raster, other: Raster, ground = 0): number[] {
  const arena = openArena();
  const { loops } = arena;
  const readLight = lightReader(arena, ground);
  const allocatePlanes = () => arena.allocate(PLANES * TILE * TILE * FLOAT);
  const pictures = [original, other].map((raster) => ({
    raster,
    light: allocatePlanes(),
    opponents: allocatePlanes(),
  }));
  const mask = arena.allocate(TILE * TILE * FLOAT);
  const scratch = arena.allocate(4 * (TILE * FLOAT + CACHE_LINE));
  const sumsAt = arena.allocate(SCALES * PLANES * SUMS_PER_PLANE * FLOAT);
  const sums = new Float32Array(arena.bytes.buffer, sumsAt, SCALES * PLANES * SUMS_PER_PLANE);
  const totals = Array<number>(sums.length / LANES).fill(0);
  for (const tile of tilesOf(original)) {
    for (const { raster, light } of pictures) readLight(raster, tile, light);
    for (let scale = 0; scale < SCALES; scale++) {
      const rowBytes = (FLOAT * tile.width) >> scale;
      const rows = tile.height >> scale;
      for (const { light, opponents } of pictures) {
        if (scale > 0) loops.halve(light, 2 * rowBytes, 2 * PLANES * rows);
        loops.toOpponents(light, opponents, rows * rowBytes);
      }
      for (const plane of [Y, X, B]) {
        const [before, after] = pictures.map(({ opponents }) => opponents + plane * rows * rowBytes);
        const into = sumsAt + (scale * PLANES + plane) * SUMS_PER_PLANE * FLOAT;
        loops.sumErrors(before, after, rowBytes, rows, scratch, into, mask, plane === Y);
      }
    }
    for (let i = 0; i < sums.length; i++) totals[Math.floor(i / LANES)] += sums[i];
    sums.fill(0);
  }
  return totals.map((total, i) => {
    const scale = Math.floor((SCALES * i) / totals.length);
    const samples = Math.max(1, (original.width * original.height) / 4 ** scale);
    return (total / samples) ** (1 / POWERS[i % POWERS.length]);
  });
}
