import { clamp } from '../../../base/clamp.ts';

/** How one component's coefficients become levels. Both lists go row after row. */
export interface Quantiser {
  readonly steps: readonly number[];
  /** A coefficient of fewer steps than this becomes zero. Without it, each is only rounded. */
  readonly thresholds?: readonly number[];
}

// T.81, tables K.1 and K.2, row after row.
// biome-ignore format: a block is eight by eight
const EXAMPLES = [
  [
    16, 11, 10, 16, 24, 40, 51, 61,
    12, 12, 14, 19, 26, 58, 60, 55,
    14, 13, 16, 24, 40, 57, 69, 56,
    14, 17, 22, 29, 51, 87, 80, 62,
    18, 22, 37, 56, 68, 109, 103, 77,
    24, 35, 55, 64, 81, 104, 113, 92,
    49, 64, 78, 87, 103, 121, 120, 101,
    72, 92, 95, 98, 112, 100, 103, 99,
  ],
  [
    17, 18, 24, 47, 99, 99, 99, 99,
    18, 21, 26, 66, 99, 99, 99, 99,
    24, 26, 56, 99, 99, 99, 99, 99,
    47, 66, 99, 99, 99, 99, 99, 99,
    ...Array<number>(32).fill(99),
  ],
];

/** The quantisers of luma and of chroma at a quality on libjpeg's scale, which is the one that people know. */
export function libjpegQuantisers(quality: number): Quantiser[] {
  const percent = quality < 50 ? Math.floor(5000 / quality) : 200 - 2 * quality;
  return EXAMPLES.map((table) => ({
    steps: table.map((step) => clamp(Math.floor((step * percent + 50) / 100), 1, 255)),
  }));
}

/** A table whose steps grow with a frequency's distance from the block's mean. */
interface TableShape {
  /** The step of the two lowest waves, and that of the mean, over the step that is asked for. */
  readonly first: number;
  readonly mean: number;
  /** From there, the step grows by `slope` times the further distance to this `power`. */
  readonly slope: number;
  readonly power: number;
  /** The dead zone at the lowest waves, in steps. */
  readonly threshold: number;
}

// These gave the fewest bytes for equal scores in butteraugli and SSIMULACRA 2. Beside libjpeg's tables they are flatter,
// and much finer in chroma. docs/quality.md has the method.
const SHAPES: readonly TableShape[] = [
  { first: 1, mean: 0.71, slope: 0.3, power: 1, threshold: 0.62 },
  { first: 1.1, mean: 0.85, slope: 0.5, power: 0.8, threshold: 0.61 },
];
const THRESHOLD_SLOPE = 0.01;

/** Our own quantisers of luma and of chroma. `step` is that of luma's lowest waves. */
export const ownQuantisers = (step: number): Quantiser[] =>
  SHAPES.map(({ first, mean, slope, power, threshold }) => {
    const steps: number[] = [];
    const thresholds: number[] = [];
    for (let i = 0; i < 64; i++) {
      const further = Math.hypot(i & 7, i >> 3) - 1;
      const exact = step * (i === 0 ? mean : first * (1 + slope * further ** power));
      steps.push(clamp(Math.round(exact), 1, 255));
      // The dead zone follows the exact step, so that quality changes smoothly where the whole steps are few.
      thresholds.push(i === 0 ? 0 : ((threshold + THRESHOLD_SLOPE * further) * exact) / steps[i]);
    }
    return { steps, thresholds };
  });
