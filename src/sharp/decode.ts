import { writeFileSync } from 'node:fs';
import type { Metadata, SharpOptions } from 'sharp';
import { damaged, messageOf } from '../base/errors.ts';
import type { Channels, Raster, SampleType, Size } from '../base/raster.ts';
import type { OpenSpool, PixelShape } from '../base/rows.ts';
import { openScratchFile } from '../base/scratch-file.ts';
import { withSampleType } from '../operations/convert.ts';
import { sharp } from './load.ts';
import { rasterFrom, samplesFrom } from './pixels.ts';
import { spoolWithSharp } from './spool.ts';

export type SharpHeader = Metadata;

/** One page, counted from 0, or with `pages: -1` all frames, stacked from top to bottom. */
export type Pages = Pick<SharpOptions, 'page' | 'pages'>;

/** What the file's header says of its pixels. */
interface Expected {
  readonly channels: Channels;
  readonly sampleType: SampleType;
  readonly colourModel: string;
}

/** Warnings pass, since phones write files that draw them. */
const LENIENT = { failOn: 'error' } as const;

/** libvips puts its own function names in front of a decoder's words, and may repeat itself over many lines. */
const complaintAbout =
  (title: string) =>
  (error: unknown): never => {
    const [line] = messageOf(error).split('\n');
    const words = line.replace(/^(Input \w+ has corrupt header: ?|\w+: )+/, '').replace(/[.\s]+$/, '');
    const named = words !== '' && !/[\\/]\w+[\\/]/.test(words);
    throw damaged(title, named ? `the decoder reports "${words}"` : 'the decoder cannot read it', error);
  };

export const readSharpHeader = (title: string, file: Buffer, pages?: Pages): Promise<SharpHeader> =>
  sharp(file, { ...LENIENT, ...pages })
    .metadata()
    .catch(complaintAbout(title));

/** Decodes from bytes or a path. Colours stay in the file's profile, except that inks become sRGB. */
export async function decodeWithSharp(
  title: string,
  file: Buffer | string,
  { channels, sampleType, colourModel }: Expected,
  pages?: Pages,
): Promise<Raster> {
  const inks = colourModel === 'cmyk';
  const image = sharp(file, { ...LENIENT, ignoreIcc: !inks, ...pages });
  // sharp converts inks at 8 bits whatever their depth, and its own widening does not reach white.
  const raster = await rasterFrom(image, channels, inks ? 'uint8' : sampleType).catch(complaintAbout(title));
  return withSampleType(raster, sampleType);
}

/**
 * sharp reaches libjpeg's scaling only through its own resize, which always adds some filtering. libvips takes the
 * factor alone as an option after a file's name, so the bytes go through a file.
 * Any failure gives undefined: the full decode then succeeds, or reports the fault.
 */
export async function decodeShrunkJpeg(
  bytes: Buffer,
  expected: Expected,
  shrink: number,
): Promise<Raster | undefined> {
  const file = openScratchFile();
  if (!file) return undefined;
  try {
    const path = file.hide();
    writeFileSync(file.descriptor, bytes);
    return await decodeWithSharp('JPEG', `${path}[shrink=${shrink}]`, expected);
  } catch {
    return undefined;
  } finally {
    file.close();
  }
}

/** As `decodeWithSharp`, into a temporary file. Not for inks, which are widened only in memory. */
export const decodeToSpool = (
  file: Buffer,
  shape: PixelShape,
  pages?: Pages,
): Promise<OpenSpool | undefined> =>
  spoolWithSharp(sharp(file, { ...LENIENT, ignoreIcc: true, ...pages }), shape);

// The rest fail in sharp's own words, which their callers know better how to put.

/** The samples in one of libvips's spaces, with no conversion by profile. A file larger than `most` is refused. */
export async function decodeInSpace(
  file: Buffer,
  space: 'b-w' | 'srgb' | 'cmyk' | 'scrgb',
  most: Size,
): Promise<Size & { channels: number; data: Buffer }> {
  const image = sharp(file, { ...LENIENT, ignoreIcc: true, limitInputPixels: most.width * most.height });
  const { data, info } = await image
    .pipelineColourspace(space)
    .toColourspace(space)
    .removeAlpha()
    .raw({ depth: space === 'scrgb' ? 'float' : 'uchar' })
    .toBuffer({ resolveWithObject: true });
  return { width: info.width, height: info.height, channels: info.channels, data };
}

/** `unlimited` lifts the XML parser's limits. */
export type SvgOptions = Pick<SharpOptions, 'density' | 'unlimited'>;

export const measureSvg = (file: Buffer, options: SvgOptions): Promise<Size> =>
  sharp(file, options).metadata();

export const drawSvg = (file: Buffer, options: SvgOptions): Promise<Raster> =>
  samplesFrom(sharp(file, options), 4, 'uint8');
