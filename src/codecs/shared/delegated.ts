import { damaged, unsupported } from '../../base/errors.ts';
import { toOrientation } from '../../base/orientation.ts';
import { channelsFor, type Raster } from '../../base/raster.ts';
import type { MetadataBlocks } from '../../metadata/blocks.ts';
import { exifDensity } from '../../metadata/density.ts';
import { decodeToSpool, decodeWithSharp, readSharpHeader, type SharpHeader } from '../../sharp/decode.ts';
import type { DecodeRequest, Header, SourceImage } from '../codec.ts';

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
  async function decode({ allFrames }: DecodeRequest): Promise<Raster[]> {
    const stack = await decodeWithSharp(title, bytes, header, allFrames ? { pages: -1 } : chosen);
    const count = allFrames ? header.frames : 1;
    if (stack.width !== header.width || stack.height !== header.height * count) {
      throw damaged(title, 'its picture is not the size that its header gives');
    }
    return splitFrames(stack, count);
  }
  const spool = () => decodeToSpool(bytes, { ...header, type: header.sampleType }, chosen);
  return { header, metadata, decode, ...(header.colourModel !== 'cmyk' && { spool }) };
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
