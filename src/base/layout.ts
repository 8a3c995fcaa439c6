import type { Channels, SampleType } from './raster.ts';

export interface LayoutFacts {
  /** Channels of the picture. An indexed layout's palette may hold alpha where the writer says so. */
  readonly channels: Channels;
  readonly type: SampleType;
  /** The writer gets a raster with a `palette` of at most 2 to this power entries. */
  readonly indexBits?: number;
  /** Significant bits of red, green and blue. The writer gets 8-bit samples and keeps their top bits. */
  readonly packedBits?: readonly [number, number, number];
}

const FACTS = {
  index1: { channels: 3, type: 'uint8', indexBits: 1 },
  index4: { channels: 3, type: 'uint8', indexBits: 4 },
  index8: { channels: 3, type: 'uint8', indexBits: 8 },
  grey8: { channels: 1, type: 'uint8' },
  grey16: { channels: 1, type: 'uint16' },
  greyAlpha8: { channels: 2, type: 'uint8' },
  greyAlpha16: { channels: 2, type: 'uint16' },
  rgb555: { channels: 3, type: 'uint8', packedBits: [5, 5, 5] },
  rgb565: { channels: 3, type: 'uint8', packedBits: [5, 6, 5] },
  rgb8: { channels: 3, type: 'uint8' },
  rgba8: { channels: 4, type: 'uint8' },
  rgb16: { channels: 3, type: 'uint16' },
  rgba16: { channels: 4, type: 'uint16' },
  greyFloat: { channels: 1, type: 'float32' },
  rgbFloat: { channels: 3, type: 'float32' },
  rgbaFloat: { channels: 4, type: 'float32' },
} as const satisfies Record<string, LayoutFacts>;

/** A way that a file can store a pixel. */
export type Layout = keyof typeof FACTS;

export const LAYOUTS: Readonly<Record<Layout, LayoutFacts>> = FACTS;
