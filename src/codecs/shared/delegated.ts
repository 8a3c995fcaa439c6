import { damaged, unsupported } from '../../base/errors.ts';
import { toOrientation } from '../../base/orientation.ts';
import { channelsFor, type Raster } from '../../base/raster.ts';
import type { MetadataBlocks } from '../../metadata/blocks.ts';
import { exifDensity } from '../../metadata/density.ts';
import type { Pages } from '../../sharp/decode.ts';
import { decodeToSpool, decodeWithSharp, readSharpHeader, type SharpHeader } from '../../sharp/decode.ts';
import type { Header, SourceImage } from '../reader.ts';

// A `SourceImage` for the formats whose decoding is left to sharp.

const MODELS: Partial<Record<string, Header['colourModel']>> = {
  'b-w': 'grey',
  grey16: 'grey',
  cmyk: 'cmyk',
};

function headerFrom(title: string, facts: SharpHeader): Header {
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

export function splitFrames(stack: Raster, count: number): Raster[] {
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
  async function decodeStack(count: number, pages?: Pages): Promise<Raster> {
    const stack = await decodeWithSharp(title, bytes, header, pages);
    if (stack.width !== header.width || stack.height !== header.height * count) {
      throw damaged(title, 'its picture is not the size that its header gives');
    }
    return stack;
  }
  const open = () => decodeToSpool(bytes, { ...header, type: header.sampleType }, chosen);
  return {
    header,
    metadata,
    decode: () => decodeStack(1, chosen),
    // To decode one frame sharp plays all those before it, so they are decoded together.
    async *frames() {
      yield* splitFrames(await decodeStack(header.frames, { pages: -1 }), header.frames);
    },
    offers: header.colourModel === 'cmyk' ? {} : { spool: { bufferedRows: header.height, open } },
  };
}

/** The rows that libvips keeps between a decoder and a file, in its caches and its two write buffers. */
const LIBVIPS_ROWS = 640;

/** States that sharp's decoder works down the file `bandRows` rows at a time, and so spools it in little memory. */
export function decodedInBands(image: SourceImage, bandRows = 1): SourceImage {
  const spool = image.offers?.spool;
  if (!spool) return image;
  // libvips holds the band that it is reading and the one before it.
  const bufferedRows = Math.min(spool.bufferedRows, LIBVIPS_ROWS + 2 * bandRows);
  return { ...image, offers: { ...image.offers, spool: { ...spool, bufferedRows } } };
}

export async function openWithSharp(
  title: string,
  bytes: Buffer,
  page: number,
  metadata: () => MetadataBlocks,
): Promise<SourceImage> {
  const headerOf = async (chosen?: { page: number }) =>
    headerFrom(title, await readSharpHeader(title, bytes, chosen));
  const first = await headerOf();
  const chosen = page > 0 && page < first.frames ? { page } : undefined;
  const header = { ...(chosen ? await headerOf(chosen) : first), density: exifDensity(metadata()) };
  return sharpImage(title, bytes, header, metadata, chosen);
}
