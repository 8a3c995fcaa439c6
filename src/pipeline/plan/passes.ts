import { turnedSize } from '../../base/orientation.ts';
import type { Options } from '../../options/options.ts';
import { type Axis, tapRange } from '../../resample/axis.ts';
import type { Kernel } from '../../resample/kernel.ts';
import { gaussian, KERNELS } from '../../resample/kernels.ts';
import { type Axes, redecodedAxis } from './axes.ts';
import type { Work } from './work.ts';

/** One run of the core over one frame, foreseen without making its tables. */
export interface Pass {
  /** As a refusal names it. */
  readonly name: string;
  /** Weights that are worked out, and those that are kept: a kernel that laps the image is folded. */
  readonly weighed: number;
  readonly kept: number;
  /** Multiplications for each channel, in the cheaper order of the two directions. */
  readonly products: number;
}

function tableOf(axis: Axis, kernel: Kernel) {
  const stretch = kernel.picks ? 1 : Math.max(1, axis.extent / axis.size);
  const reach = Math.ceil(2 * kernel.radius * stretch) + 1;
  const [min, max] = tapRange(axis);
  const taps = Math.min(reach, axis.edge === 'pinch' ? 2 * axis.length : axis.length);
  return {
    weighed: axis.size * Math.min(reach, max - min),
    kept: axis.size * taps,
    used: axis.size * Math.min(taps, max - min),
    read: Math.min(axis.extent + taps, max - min),
  };
}

function passOf(name: string, { x, y }: Axes, kernel: Kernel): Pass {
  const [across, down] = [tableOf(x, kernel), tableOf(y, kernel)];
  return {
    name,
    weighed: across.weighed + down.weighed,
    kept: across.kept + down.kept,
    products: Math.min(
      across.read * down.used + y.size * across.used,
      down.read * across.used + x.size * down.used,
    ),
  };
}

export function passesOf(options: Options, { axes, surface, geometry, decoding }: Work): Pass[] {
  const decoded = decoding.size && turnedSize(decoding.size, geometry.orientation);
  const resampled = decoded
    ? { x: redecodedAxis(axes.x, decoded.width), y: redecodedAxis(axes.y, decoded.height) }
    : axes;
  const gaussians = (['sharpen', 'blur'] as const).flatMap((name) => {
    const sigma = options[name];
    return sigma ? passOf(`${name}=${sigma}`, surface, gaussian(sigma)) : [];
  });
  return [passOf('resampling', resampled, KERNELS[options.kernel]), ...gaussians];
}
