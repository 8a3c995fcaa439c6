import type { Size } from '../../base/raster.ts';
import { hasText } from '../../bytes/byte-reader.ts';
import { riffChunks } from '../../containers/riff-chunks.ts';
import { ALPHA_FLAG, ANIMATION_FLAG } from '../../containers/webp-header.ts';
import { extractFromWebp } from '../../metadata/containers/webp.ts';
import { exifDensity } from '../../metadata/density.ts';
import { orientationOf } from '../../metadata/orientation.ts';
import type { SourceImage } from '../reader.ts';
import { withScratch } from '../reader.ts';
import { openWithSharp, sharpImage } from '../shared/delegated.ts';
import { stillHeader } from '../shared/still.ts';
import { FIXED_BYTES, START_CODE } from './frame-header.ts';
import { planesOfFrame } from './planes.ts';

/** libwebp decodes a whole frame at once, and holds this many bytes for each pixel. */
const DECODER_BYTES = 6;

/** Whether a frame's first byte says that it is a key frame, has a version up to 3, and is shown. */
const isShownKeyFrame = (tag: number): boolean => (tag & 0x19) === 0x10;

/** The picture of a whole file that is lossy, opaque and still, as most photographs are. */
function plainFrameIn(file: Buffer): (Size & { data: Buffer }) | undefined {
  const chunks = [...riffChunks(file)];
  const dataOf = (name: string) => chunks.find(({ type }) => type === name)?.data;
  const [data, canvas] = [dataOf('VP8 '), dataOf('VP8X')];
  if (!data || data.length < FIXED_BYTES || !isShownKeyFrame(data[0]) || !hasText(data, 3, START_CODE))
    return undefined;
  const [width, height] = [6, 8].map((at) => data.readUInt16LE(at) & 0x3fff);
  const fillsCanvas = canvas
    ? canvas.length >= 10 &&
      !(canvas[0] & (ALPHA_FLAG | ANIMATION_FLAG)) &&
      canvas.readUIntLE(4, 3) + 1 === width &&
      canvas.readUIntLE(7, 3) + 1 === height
    : chunks.length === 1;
  return fillsCanvas && !dataOf('ALPH') && file.readUInt32LE(4) + 8 <= file.length
    ? { width, height, data }
    : undefined;
}

export async function openWebp(bytes: Buffer, page: number): Promise<SourceImage> {
  const frame = plainFrameIn(bytes);
  const blocks = extractFromWebp(bytes);
  if (!frame) return withScratch(await openWithSharp('WebP', bytes, page, () => blocks), DECODER_BYTES);
  const { data, ...size } = frame;
  const header = stillHeader({
    ...size,
    channels: 3,
    bitsPerPixel: 24,
    lossy: true,
    orientation: orientationOf(blocks),
    density: exifDensity(blocks),
    scratchPerPixel: DECODER_BYTES,
  });
  const bySharp = sharpImage('WebP', bytes, header, () => blocks);
  return { ...bySharp, offers: { ...bySharp.offers, planes: planesOfFrame(data, size) } };
}
