import { KERNEL_ALIASES, KERNELS, type KernelName } from '../../resample/kernels.ts';
import type { Parameters } from '../parameter.ts';
import { boolean, choice, decimal, inPixels, integer, notASwitch } from '../value.ts';

const sigma = inPixels(decimal(0, 1000));

export const FILTER_PARAMETERS = {
  kernel: {
    aliases: ['k'],
    summary:
      'The resampling filter. `s`, `sinc` and `lanczos` are `lanczos3`; `mitchell` is `bicubic`; `g` is `gaussian`, which never rings.',
    value: choice(Object.keys(KERNELS) as KernelName[], KERNEL_ALIASES),
    default: 'lanczos3',
  },
  linear: {
    summary: 'Filters in linear light, so that fine bright detail keeps its brightness.',
    value: boolean,
    default: 'false',
  },
  preshrink: {
    summary:
      'Reduces a JPEG, a HEIC or a lossy WebP without decoding it in full. That is never done with `linear`, another `kernel`, `dither` or 16-bit output.',
    value: boolean,
    default: 'true',
  },
  blur: { summary: 'Gaussian blur: sigma in output pixels.', value: notASwitch(sigma, 'blur', '2') },
  sharpen: { summary: 'Unsharp mask: sigma in output pixels.', value: notASwitch(sigma, 'sharpen', '1') },
  pixelate: {
    summary: 'Fills blocks of this side, in output pixels, with their mean colour.',
    value: notASwitch(inPixels(integer(0, 1e6)), 'pixelate', '8'),
  },
} as const satisfies Parameters;
