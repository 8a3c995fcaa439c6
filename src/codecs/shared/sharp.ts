import sharp, { type Metadata, type Sharp, type SharpOptions } from 'sharp';
import { damaged, messageOf, unsupported } from '../../base/errors.ts';
import { toOrientation } from '../../base/orientation.ts';
import { channelsFor, type Raster } from '../../base/raster.ts';
import { rasterFrom } from '../../colour/sharp-pixels.ts';
import type { MetadataBlocks } from '../../metadata/blocks.ts';
import { exifDensity } from '../../metadata/density.ts';
import { withSampleType } from '../../operations/convert.ts';
import type { DecodeRequest, Header, SourceImage } from '../codec.ts';
import { spoolWithSharp } from './sharp-spool.ts';

/** Warnings pass, since phones write files that draw them. Our own pixel limit comes before any decoding. */
const LENIENT = { failOn: 'error', limitInputPixels: false } as const;

const MODELS: Partial<Record<string, Header['colourModel']>> = {
  'b-w': 'grey',
  grey16: 'grey',
  cmyk: 'cmyk',
};

/** libvips puts its own function names in front of a decoder's words, and may repeat itself over many lines. */
function decoderComplaint(title: string, error: unknown) {
  const [line] = messageOf(error).split('\n');
  const words = line.replace(/^(Input \w+ has corrupt header: ?|\w+: )+/, '').replace(/[.\s]+$/, '');
  const named = words !== '' && !/[\\/]\w+[\\/]/.test(words);
  return damaged(title, named ? `the decoder reports "${words}"` : 'the decoder cannot read it', error);
}

function headerFrom(title: string, facts: Metadata): Header {
  const model = MODELS[facts.space] ?? (facts.isPalette ? 'palette' : 'rgb');
  const deep = facts.depth === 'ushort';
  if (!deep && facts.depth !== 'uchar') throw unsupported(title, `samples of type ${facts.depth}`);
  const sampleBits = facts.bitsPerSample ?? (deep ? 16 : 8);
  const frames = facts.pages ?? 1;
  return {
    width: facts.width,
    height: facts.height,
    orientation: toOrientation(facts.orientation),
    channels: channelsFor(model === 'grey', facts.hasAlpha),
    sampleType: deep ? 'uint16' : 'uint8',
    bitsPerPixel: model === 'palette' ? sampleBits : sampleBits * facts.channels,
    colourModel: model,
    frames,
    animation: frames > 1 && facts.delay ? { delays: facts.delay, loop: facts.loop ?? 0 } : undefined,
  };
}

/** Decodes the picture that `header` describes, from bytes or a path. A stack of frames comes as one raster. */
export async function decodeWithSharp(
  title: string,
  input: Buffer | string,
  header: Header,
  options: SharpOptions = {},
): Promise<Raster> {
  const inks = header.colourModel === 'cmyk';
  const image: Sharp = sharp(input, { ...LENIENT, ignoreIcc: !inks, ...options });
  // sharp converts inks at 8 bits whatever their depth, and its own widening does not reach white.
  const type = inks ? 'uint8' : header.sampleType;
  const raster = await rasterFrom(image, header.channels, type).catch((error) => {
    throw decoderComplaint(title, error);
  });
  return withSampleType(raster, header.sampleType);
}

function splitFrames(stack: Raster, count: number): Raster[] {
  const length = stack.data.length / count;
  return Array.from({ length: count }, (_, frame) => ({
    ...stack,
    height: stack.height / count,
    data: stack.data.subarray(frame * length, (frame + 1) * length),
  }));
}

/** A file that sharp decodes, whose header is known. */
export function sharpImage(
  title: string,
  bytes: Buffer,
  header: Header,
  metadata: () => MetadataBlocks,
  chosen?: { page: number },
): SourceImage {
  async function decode({ allFrames }: DecodeRequest): Promise<Raster[]> {
    const stack = await decodeWithSharp(title, bytes, header, allFrames ? { pages: -1 } : chosen);
    const count = allFrames ? header.frames : 1;
    if (stack.width !== header.width || stack.height !== header.height * count) {
      throw damaged(title, 'its picture is not the size that its header gives');
    }
    return splitFrames(stack, count);
  }
  // Inks are converted at 8 bits, and widened only in memory.
  const spool = () => spoolWithSharp(sharp(bytes, { ...LENIENT, ignoreIcc: true, ...chosen }), header);
  return { header, metadata, decode, ...(header.colourModel !== 'cmyk' && { spool }) };
}

export async function openWithSharp(
  title: string,
  bytes: Buffer,
  page: number,
  metadata: () => MetadataBlocks,
): Promise<SourceImage> {
  const headerOf = async (options: SharpOptions) =>
    headerFrom(
      title,
      await sharp(bytes, { ...LENIENT, ...options })
        .metadata()
        .catch((error) => {
          throw decoderComplaint(title, error);
        }),
    );
  const first = await headerOf({});
  const chosen = page > 0 && page < first.frames ? { page } : undefined;
  const header = { ...(chosen ? await headerOf(chosen) : first), density: exifDensity(metadata()) };
  return sharpImage(title, bytes, header, metadata, chosen);
}
