import type { Axis } from './axis.ts';
import { tapRange } from './axis.ts';
import type { Kernel } from './kernel.ts';

const NANOSECONDS_PER_PRODUCT = 0.08;
const NANOSECONDS_PER_WEIGHT = 20;
/** A weight is held in its table, and again in the form that the inner loops take. */
const BYTES_PER_WEIGHT = 12;

export interface CoreCost {
  /** The time to work out the weights, which all frames share. */
  readonly setupNanoseconds: number;
  readonly nanosecondsPerFrame: number;
  /** The memory of the weight tables. */
  readonly bytes: number;
}

function tableOf(axis: Axis, kernel: Kernel) {
  const stretch = kernel.picks ? 1 : Math.max(1, axis.extent / axis.size);
  const reach = Math.ceil(2 * kernel.radius * stretch) + 1;
  const [min, max] = tapRange(axis);
  // A kernel that is longer than the picture is folded onto it.
  const taps = Math.min(reach, axis.edge === 'pinch' ? 2 * axis.length : axis.length);
  return {
    weightsComputed: axis.size * Math.min(reach, max - min),
    weightsKept: axis.size * taps,
    weightsUsed: axis.size * Math.min(taps, max - min),
    pixelsRead: Math.min(axis.extent + taps, max - min),
  };
}

/** Estimates one run of the core without making its tables. The times err low. */
export function coreCost(x: Axis, y: Axis, kernel: Kernel, channels: number): CoreCost {
  const across = tableOf(x, kernel);
  const down = tableOf(y, kernel);
  // The core does the two directions in the cheaper order.
  const products = Math.min(
    across.pixelsRead * down.weightsUsed + y.size * across.weightsUsed,
    down.pixelsRead * across.weightsUsed + x.size * down.weightsUsed,
  );
  return {
    setupNanoseconds: (across.weightsComputed + down.weightsComputed) * NANOSECONDS_PER_WEIGHT,
    nanosecondsPerFrame: products * channels * NANOSECONDS_PER_PRODUCT,
    bytes: (across.weightsKept + down.weightsKept) * BYTES_PER_WEIGHT,
  };
}
