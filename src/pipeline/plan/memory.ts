import { bytesPerSample, type Size } from '../../base/raster.ts';
import type { Codec, DecodeRequest, Header } from '../../codecs/codec.ts';
import type { MetadataBlocks } from '../../metadata/blocks.ts';
import type { Options } from '../../options/options.ts';
import { RIPMAP_SHARE } from '../../resample/sphere/ripmap.ts';
import { storedAxes } from './axes.ts';
import { passesOf } from './passes.ts';
import { keepsPanorama } from './projection.ts';
import type { SourceFacts } from './source.ts';
import type { Work } from './work.ts';

/** A stage's input and output, the encoder's own copy, and the file. */
export const OUTPUT_COPIES = 4;

/** A weight in its table, and again as the inner loops take it. */
const WEIGHT_BYTES = 12;

/** A parsed XMP packet is many times its text, up to the most nodes that are read. */
const [XMP_GROWTH, MOST_XMP_BYTES, BLOCK_COPIES] = [100, 64 * 2 ** 20, 4];

export const encoderBytes = ({ writer }: Codec, options: Options, size: Size): number =>
  writer?.cost?.(size, options)?.bytes ?? 0;

export function metadataBytes({ exif, xmp, iptc, icc, extendedXmp }: MetadataBlocks): number {
  const lengthOf = (...blocks: (Uint8Array | undefined)[]) =>
    blocks.reduce((sum, block) => sum + (block?.length ?? 0), 0);
  const packets = lengthOf(xmp, extendedXmp);
  return (
    BLOCK_COPIES * (packets + lengthOf(exif, iptc, icc)) + Math.min(MOST_XMP_BYTES, XMP_GROWTH * packets)
  );
}

export function decodedBytes(header: Header, { size = header, allFrames }: DecodeRequest = {}): number {
  const frames = allFrames ? header.frames : 1;
  const { channels, sampleType, scratchPerPixel = 0 } = header;
  return size.width * size.height * (frames * channels * bytesPerSample(sampleType) + scratchPerPixel);
}

/** For each column of the source: a decoder's band, and the rows that the core holds for each unit of reduction. */
const [BAND_BYTES, RING_BYTES, COEFFICIENT_RING_BYTES] = [600, 100, 33];

/** A stream is held for the height of a few output rows. The more it is reduced across, the fewer its frequencies. */
function streamedBytes({ header, streams }: SourceFacts, { axes, geometry, decoding }: Work): number {
  const { x, y } = storedAxes(axes, geometry.orientation);
  const isTransformed = decoding.stream === 'planes' && streams?.planes?.transformed;
  const perColumn = isTransformed
    ? COEFFICIENT_RING_BYTES * Math.min(1, (3 * x.size) / x.extent)
    : RING_BYTES;
  const ring = Math.min(perColumn * Math.max(1, y.extent / y.size), 2 * header.height * header.channels);
  return header.width * (BAND_BYTES + ring);
}

/** What a job may hold at its peak. A shrunk decode counts in full, since the decoder may decline to shrink. */
export function memoryFor(options: Options, source: SourceFacts, work: Work): number {
  const { header, blocks, extraHeaders = [] } = source;
  const { decoding, geometry, content, workingType, animation } = work;
  const { output, canvas, angle } = geometry;
  const frame = output.width * output.height * Math.max(3, content.channels) * bytesPerSample(workingType);
  // Tone mapping and channel parts each make a new source, and a second image is copied as it is converted.
  const sources = decoding.stream
    ? streamedBytes(source, work)
    : decodedBytes(header, decoding) * (header.sampleType === 'float32' || extraHeaders.length > 0 ? 2 : 1);
  const secondImages = extraHeaders.reduce(
    (sum, second) => sum + 2 * decodedBytes({ ...second, channels: 4 }),
    0,
  );
  const spline = angle === 0 ? 0 : canvas.width * canvas.height * 4 * bytesPerSample('float32');
  const tables = passesOf(options, work).reduce((sum, { kept }) => sum + kept * WEIGHT_BYTES, 0);
  const metadata =
    options.metadata === 'none' && !keepsPanorama(options) && !work.projection && !options.keepsCopyright
      ? 0
      : metadataBytes(blocks);
  const encoder = Math.max(
    encoderBytes(work.format, options, output),
    work.losslessFormat ? encoderBytes(work.losslessFormat, { ...options, lossless: true }, output) : 0,
  );
  const outputs = frame * (animation ? header.frames : 1) * OUTPUT_COPIES + encoder;
  const gainMap = work.gainMap ? 3 * decodedBytes(work.gainMap.header) + 2 * frame : 0;
  const watermark = options.watermark ? 2 * frame * Math.max(1, options.watermark.scale ?? 1) ** 2 : 0;
  const sphere = work.projection
    ? (1 + RIPMAP_SHARE) * work.axes.x.size * work.axes.y.size * header.channels * bytesPerSample(workingType)
    : 0;
  return sources + sphere + watermark + gainMap + secondImages + spline + tables + metadata + outputs;
}
