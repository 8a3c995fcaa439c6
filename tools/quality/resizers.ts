import sharp, { type KernelEnum } from 'sharp';
import type { Raster, Size } from '../../src/base/raster.ts';
import { type ResampleOptions, resample } from '../../src/resample/resample.ts';
import type { LineResizer } from './measure.ts';

/** Resizes a grey raster of 8 or 16 bits. */
export type Resizer = (source: Raster, size: Size) => Raster | Promise<Raster>;

export const withTruesize =
  (kernel: ResampleOptions['kernel']): Resizer =>
  (source, size) =>
    resample(source, size, { kernel });

export const withSharp =
  (kernel: keyof KernelEnum): Resizer =>
  async ({ data, width, height }, size) => {
    const deep = data instanceof Uint16Array;
    const space = deep ? 'grey16' : 'b-w';
    const bytes = await sharp(data, { raw: { width, height, channels: 1 } })
      .pipelineColourspace(space)
      .resize({ ...size, fit: 'fill', kernel })
      .toColourspace(space)
      .raw({ depth: deep ? 'ushort' : 'uchar' })
      .toBuffer();
    return { ...size, channels: 1, data: deep ? new Uint16Array(new Uint8Array(bytes).buffer) : bytes };
  };

/** Gives the resizer each line as an image of one row, or of one column. */
export function along(axis: 'x' | 'y', resize: Resizer): LineResizer {
  const sizeOf = (length: number) =>
    axis === 'x' ? { width: length, height: 1 } : { width: 1, height: length };
  return async (data, length) =>
    (await resize({ ...sizeOf(data.length), channels: 1, data }, sizeOf(length))).data as Uint16Array;
}
