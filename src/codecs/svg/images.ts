import { TruesizeError } from '../../base/errors.ts';
import { turnForOrientation } from '../../base/orientation.ts';
import { describes } from '../../colour/matrix-profile.ts';
import { isSrgbProfile, profileToSrgb } from '../../colour/to-srgb.ts';
import { withChannels, withSampleType } from '../../operations/convert.ts';
import { turn } from '../../operations/turn.ts';
import { encodeWithSharp } from '../../sharp/encode.ts';
import { avif } from '../avif/index.ts';
import { bmp } from '../bmp/index.ts';
import { gif } from '../gif/index.ts';
import { ico } from '../ico/index.ts';
import { jpeg } from '../jpeg/index.ts';
import { png } from '../png/index.ts';
import { webp } from '../webp/index.ts';

// Browsers show any of these formats inside a drawing, whatever type is declared, with its orientation and profile applied.
// librsvg reads only the first two, and applies neither.
const CODECS = [png, jpeg, webp, gif, avif, bmp, ico];

const DATA_URL = /(?<=href\s{0,9}=\s{0,9}["']\s{0,99})data:[^"',]{0,256};base64,([^"']*)/gi;

/** The bytes held for each pixel by the decoder, by our copies, and by the PNG as text and inside librsvg. */
const BYTES_PER_PIXEL = 32;

const MOST_PIXELS = 2 ** 26;

/** The smallest picture still takes about as long as one of this many pixels. */
const LEAST_PIXELS = 2 ** 14;

const urlOf = (mediaType: string, file: Buffer): string =>
  `data:${mediaType};base64,${file.toString('base64')}`;

async function readableUrl(file: Buffer, spend: (pixels: number) => void): Promise<string | undefined> {
  const codec = CODECS.find(({ reader }) => reader?.recognises(file));
  if (!codec?.reader) return undefined;
  const image = await codec.reader.open(file, codec.reader.mainPage?.(file) ?? 0);
  const { width, height, orientation, channels, colourModel } = image.header;
  const { icc } = image.metadata();
  const hasProfile = icc && describes(icc, channels) && !isSrgbProfile(icc);
  if ((codec === png || codec === jpeg) && orientation === 1 && !hasProfile && colourModel !== 'cmyk')
    return urlOf(codec.mediaType, file);
  spend(Math.max(LEAST_PIXELS, width * height));
  const stored = await image.decode();
  const raster = turn(
    hasProfile ? await profileToSrgb(stored, icc) : stored,
    turnForOrientation(orientation),
  );
  const rgb = withChannels(withSampleType(raster, 'uint8'), 4);
  return urlOf(png.mediaType, await encodeWithSharp(rgb, 'png', { compressionLevel: 1 }));
}

/** Rewrites the pictures in `data:` URLs so that librsvg draws them. As in a browser, a damaged one is left out. */
export async function withReadableImages(text: string, maxMemory: number): Promise<string> {
  let room = Math.min(MOST_PIXELS, maxMemory / BYTES_PER_PIXEL);
  function spend(pixels: number): void {
    room -= pixels;
    if (room < 0)
      throw new TruesizeError('too_costly', 'The SVG file holds too many pictures, or too large ones.');
  }
  const passOver = (error: unknown) =>
    error instanceof TruesizeError && error.code !== 'too_costly' ? undefined : Promise.reject(error);
  let [result, from] = ['', 0];
  for (const { 0: url, 1: digits, index } of text.matchAll(DATA_URL)) {
    // Editors break the lines with character references, and some escape the digits as in any URL.
    const plain = digits
      .replace(/&#\w+;/g, '')
      .replace(/%(\w\w)/g, (_, hex) => Buffer.from(hex, 'hex').toString());
    const readable = await readableUrl(Buffer.from(plain, 'base64'), spend).catch(passOver);
    [result, from] = [result + text.slice(from, index) + (readable ?? url), index + url.length];
  }
  return result + text.slice(from);
}
