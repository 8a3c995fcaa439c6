import { KERNEL_ALIASES, KERNELS, type KernelName } from '../../resample/kernels.ts';
import type { Parameters } from '../parameter.ts';
import { boolean, choice, decimal } from '../value.ts';

const sigma = decimal(0, 1000);

export const FILTER_PARAMETERS = {
  kernel: {
    aliases: ['k'],
    summary: 'The resampling filter. `s` and `sinc` are `lanczos3`; `g` is `gaussian`, which never rings.',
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
      'Reduces a JPEG or a lossy WebP without decoding it in full. That is never done with `linear`, another `kernel`, `dither` or 16-bit output.',
    value: boolean,
    default: 'true',
  },
  blur: { summary: 'Gaussian blur: sigma in output pixels.', value: sigma },
  sharpen: { summary: 'Unsharp mask: sigma in output pixels.', value: sigma },
} satisfies Parameters;
