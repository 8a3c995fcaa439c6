import type { Address } from '../../base/wasm.ts';
import {
  BLOCK,
  type Levels,
  type PlanarImage,
  type PlaneLayout,
  SAMPLE_SCALE,
} from '../../resample/planes/image.ts';
import { rasterOfPlanes } from '../jpeg/ycc.ts';

// How the decoders of video frames, which give samples and not a cosine transform, hand their planes to the core.

export interface PairingLoops {
  /** Makes lines as `PlaneLayout` has them, of each sample times `gain` over 2^10, plus `bias`. */
  pairSamples(
    from: Address,
    pitch: number,
    lines: number,
    count: number,
    gain: number,
    bias: number,
    to: Address,
    toPitch: number,
  ): void;
}

/** Rows of one plane in a module's memory. `top` is the number of the first, and is a whole number of blocks. */
interface SampleRows {
  readonly start: Address;
  readonly pitch: number;
  readonly top: number;
  readonly count: number;
}

/** Writes the lines that the core wants of these rows from `to` on, and gives their end. */
export function writeLines(
  loops: PairingLoops,
  samples: SampleRows,
  { middle, span }: Levels,
  layout: PlaneLayout,
  to: Address,
): Address {
  const { columns, rows, pitch } = layout;
  const gain = (SAMPLE_SCALE * 255) / span;
  const left = samples.start + BLOCK * columns.kept.indexOf(BLOCK);
  const count = columns.starts[columns.kept.length];
  for (let y = 0; y < samples.count; y += BLOCK) {
    if (!rows.kept.at((samples.top + y) / BLOCK)) continue;
    const from = left + y * samples.pitch;
    loops.pairSamples(
      from,
      samples.pitch,
      BLOCK / 2,
      count,
      Math.round(gain * 2 ** 10),
      Math.round(-middle * gain),
      to,
      pitch,
    );
    to += (BLOCK / 2) * pitch;
  }
  return to;
}

const sampling = (step: number) => ({ x: { step, smooth: step > 1 }, y: { step, smooth: step > 1 } });

/** Luma and halved chroma, in bands of one block of chroma. */
export const VIDEO_PLANES = {
  planes: [1, 2, 2].map(sampling),
  transformed: false,
  bandHeight: 2 * BLOCK,
  toRaster: rasterOfPlanes,
} satisfies Partial<PlanarImage>;
