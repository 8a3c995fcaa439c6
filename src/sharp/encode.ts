import type { AvifOptions, JpegOptions, PngOptions, TiffOptions, WebpOptions } from 'sharp';
import type { Raster } from '../base/raster.ts';
import { toSharp } from './pixels.ts';

interface EncoderOptions {
  avif: AvifOptions;
  jpeg: JpegOptions;
  png: PngOptions;
  tiff: TiffOptions;
  webp: WebpOptions;
}

/** Encodes integer samples. `pageHeight` marks a stack of frames. */
export const encodeWithSharp = <Format extends keyof EncoderOptions>(
  raster: Raster,
  format: Format,
  options: EncoderOptions[Format],
  pageHeight?: number,
): Promise<Buffer> => toSharp(raster, pageHeight).toFormat(format, options).toBuffer();
