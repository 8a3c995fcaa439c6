import type { Turn } from '../../base/orientation.ts';
import type { Raster, SampleType } from '../../base/raster.ts';
import type { Animation } from '../../codecs/reader.ts';
import type { Axes } from '../../geometry/axes.ts';
import type { Step } from '../../operations/operation.ts';
import type { KernelName } from '../../resample/kernels.ts';
import type { PlaneFormat } from '../../resample/planes/image.ts';
import type { Cost } from '../plan/cost.ts';

/** One run of the core over each frame. */
export interface CorePass {
  /** From the displayed source to the result. */
  readonly axes: Axes;
  /** From stored to displayed pixels. The core works on the stored ones, and only its result is turned. */
  readonly orientation: Turn;
  readonly kernel: KernelName;
  readonly linear: boolean;
  /** The type of the result's samples. */
  readonly type: SampleType;
}

/** The way from the source's frames to one output. */
export interface Branch {
  /** Neighbouring branches with the same object here share its result. Without one, the frames stay as they were decoded. */
  readonly core?: CorePass;
  /** Set where planes leave the core as planes in this form. Such a branch has no steps. */
  readonly planes?: PlaneFormat;
  readonly steps: readonly Step[];
}

/** All that the runner needs to know: one decode, and the outputs that it feeds. */
export interface Work {
  /** Present when the outputs are animated. Otherwise one frame is read. */
  readonly animation?: Animation;
  /** Converts the tones of a float frame before the core. */
  readonly tones?: (frame: Raster) => Raster;
  /** The runner should list the colours of the source's frames, if they are few. */
  readonly listsColours?: boolean;
  readonly branches: readonly Branch[];
  readonly costs: readonly Cost[];
  /** The bytes that the job may hold at its peak, its encoding included. */
  readonly memory: number;
}

export const frameCountOf = ({ animation }: Pick<Work, 'animation'>): number => animation?.delays.length ?? 1;
