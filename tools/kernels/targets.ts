import type { Score } from '../quality/measure.ts';

export interface Target {
  /** The AVIR preset that the kernel answers. */
  readonly preset: string;
  /** How much less than the preset the kernel promises to alias, in dB. */
  readonly lead: number;
  /** The alias figure that the design goes for: past the promise, and falling from softest to crispest. */
  readonly aim: number;
}

export const TARGETS = {
  'fine-softest': { preset: 'ULR', lead: 3, aim: -21.5 },
  'fine-softer': { preset: 'LR', lead: 3, aim: -22.5 },
  'fine-soft': { preset: 'Low', lead: 3, aim: -26 },
  fine: { preset: 'default', lead: 10, aim: -34 },
  'fine-crisp': { preset: 'High', lead: 3, aim: -35.5 },
  'fine-crispest': { preset: 'Ultra', lead: 3, aim: -37.5 },
} satisfies Record<string, Target>;

/** Measured on AVIR 3.1 at `STANDARD_RATIOS`, in the order of `Score`. */
const AVIR_FIGURES: Record<string, number[]> = {
  ULR: [0.61, -2.39, -8.88, -17.52, -55.1, 6.83, 0.18],
  LR: [0.46, -2.21, -8.97, -18.48, -70.77, 7.3, 0.24],
  Low: [0.24, -1.92, -9.21, -21.27, -60.33, 8.05, 0.35],
  default: [0.13, -1.75, -9.45, -23.03, -62.42, 8.4, 0.43],
  High: [0.12, -1.45, -9.95, -26.37, -63.3, 9.08, 0.57],
  Ultra: [0.23, -1.15, -10.69, -31.69, -52.38, 9.73, 0.67],
};

export function avirScore({ preset }: Target): Score {
  const [flatness, detail, nearAlias, alias, farAlias, overshoot, tail] = AVIR_FIGURES[preset];
  return { flatness, detail, nearAlias, alias, farAlias, overshoot, tail };
}

/** Half an 8-bit level, in dB. */
const INVISIBLE = -48;

/** The worst score that a kernel may have. */
export function boundsOf(target: Target): Score {
  const avir = avirScore(target);
  return { ...avir, alias: avir.alias - target.lead, farAlias: INVISIBLE };
}
