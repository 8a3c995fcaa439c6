import { attempt } from '../../base/attempt.ts';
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
import { dataIn } from './data-url.ts';
import { hasSvgRoot } from './root.ts';
import { openingText } from './source.ts';

// Browsers show any of these formats inside a drawing, whatever type is declared, with its orientation and profile applied.
// librsvg reads only the first two, and applies neither.
const CODECS = [png, jpeg, webp, gif, avif, bmp, ico];

const DATA_URL = /<(?:\w+:)?(?:image|feImage)\s[^<>]*?href\s*=\s*["']\s*((?<="\s*)data:[^"]*|data:[^']*)/gi;

const ENTITIES: Record<string, string | undefined> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };

const unescaped = (text: string): string =>
  text.replace(/&(?:#(x?[\da-f]{1,4})|(\w+));/gi, (whole, digits, name) =>
    digits ? String.fromCharCode(Number(`0${digits}`)) : (ENTITIES[name] ?? whole),
  );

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

export interface ImageHooks {
  /** Takes a short name for what is left out. */
  omit(what: string): void;
  /** Gives an embedded drawing in the form that librsvg should get, or undefined to leave it as it is. */
  prepareNested(file: Buffer): Promise<string | undefined>;
}

/** Rewrites the pictures in `data:` URLs so that librsvg draws them. As in a browser, a damaged one is left out. */
export async function withReadableImages(
  text: string,
  maxMemory: number,
  { omit, prepareNested }: ImageHooks,
): Promise<string> {
  let room = Math.min(MOST_PIXELS, maxMemory / BYTES_PER_PIXEL);
  function spend(pixels: number): void {
    room -= pixels;
    if (room < 0)
      throw new TruesizeError('too_costly', 'The SVG file holds too many pictures, or too large ones.');
  }
  const passOver = (error: unknown) =>
    error instanceof TruesizeError && error.code !== 'too_costly' ? undefined : Promise.reject(error);
  let [result, from] = ['', 0];
  async function drawingUrl(file: Buffer, url: string): Promise<string> {
    const prepared = await prepareNested(file);
    return prepared ? urlOf('image/svg+xml', Buffer.from(prepared)) : url;
  }
  for (const { 0: whole, 1: url, index: start } of text.matchAll(DATA_URL)) {
    const index = start + whole.length - url.length;
    const file = dataIn(unescaped(url)) ?? Buffer.alloc(0);
    const isDrawing = attempt(() => hasSvgRoot(openingText(file)));
    const readable = await (isDrawing ? drawingUrl(file, url) : readableUrl(file, spend)).catch(passOver);
    if (!readable) omit('an embedded picture that is damaged or in another format');
    [result, from] = [result + text.slice(from, index) + (readable ?? url), index + url.length];
  }
  return result + text.slice(from);
}
