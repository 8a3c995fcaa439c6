import type { Size } from '../../base/raster.ts';
import { areaOf, bytesPerSample } from '../../base/raster.ts';
import type { Codec } from '../../codecs/codec.ts';
import type { Header } from '../../codecs/reader.ts';
import type { Axes } from '../../geometry/axes.ts';
import type { MetadataBlocks } from '../../metadata/blocks.ts';
import type { Options } from '../../options/options.ts';
import type { Facts } from '../source/facts.ts';
import type { Path } from '../source/path.ts';
import { choicesFor } from './format.ts';

/** An output frame may be held as a step's input, as its output, in the encoder's own copy, and in the file. */
export const OUTPUT_COPIES = 4;

/** A metadata block is copied as it is unwrapped, corrected and embedded. */
const BLOCK_COPIES = 4;
/** A parsed XMP packet takes this many times the bytes of its text, until it reaches the limit on its nodes. */
const XMP_GROWTH = 100;
const MOST_XMP_BYTES = 64 * 2 ** 20;

export const encoderBytes = (format: Codec, options: Options, size: Size): number =>
  format.writer?.cost?.(size, choicesFor(format, options))?.bytes ?? 0;

export function metadataBytes({ exif, xmp, iptc, icc, extendedXmp }: MetadataBlocks): number {
  const lengthOf = (...blocks: (Uint8Array | undefined)[]) =>
    blocks.reduce((sum, block) => sum + (block?.length ?? 0), 0);
  const packets = lengthOf(xmp, extendedXmp);
  return (
    BLOCK_COPIES * (packets + lengthOf(exif, iptc, icc)) + Math.min(MOST_XMP_BYTES, XMP_GROWTH * packets)
  );
}

/** What decoding whole frames holds. */
export function decodedBytes(header: Header, size: Size = header, frames = 1): number {
  const { channels, sampleType, scratchPerPixel = 0 } = header;
  return areaOf(size) * (frames * channels * bytesPerSample(sampleType) + scratchPerPixel);
}

/** What stays of those frames once their decoder is done. */
export const rasterBytes = (header: Header, size: Size = header, frames = 1): number =>
  decodedBytes({ ...header, scratchPerPixel: 0 }, size, frames);

// The next three are bytes for each column of a streamed source.
/** The decoder's band of rows. */
const BAND_BYTES = 600;
/** The rows that the core holds, for each unit of the vertical reduction. */
const RING_BYTES = 100;
/** The same where the core holds a JPEG's coefficients. It needs fewer of them the more it reduces across. */
const COEFFICIENT_RING_BYTES = 33;

function streamedBytes(header: Header, { x, y }: Axes, ofCoefficients = false): number {
  const perColumn = ofCoefficients
    ? COEFFICIENT_RING_BYTES * Math.min(1, (3 * x.size) / x.extent)
    : RING_BYTES;
  const ring = Math.min(perColumn * Math.max(1, y.extent / y.size), 2 * header.height * header.channels);
  return header.width * (BAND_BYTES + ring);
}

/** What the source holds on a path. `axes` are in the stored orientation. */
export function sourceBytes(
  { header, offers, probedPath, extraHeaders = [] }: Facts,
  path: Path,
  axes: Axes,
  frames: number,
): number {
  switch (path.name) {
    case 'planes':
    case 'planes-to-rgb':
      return (
        streamedBytes(header, axes, offers?.planes?.transformed) +
        areaOf(header) * (offers?.planes?.heldPerPixel ?? 0)
      );
    case 'rows':
      return (
        streamedBytes(header, axes) +
        rasterBytes(header, { ...header, height: offers?.rows?.bufferedRows ?? 0 })
      );
    case 'spool':
      return decodedBytes(header, header, (offers?.spool?.bufferedRows ?? header.height) / header.height);
    default: {
      // Tone mapping and channel parts each make a second copy of the source.
      const copies = header.sampleType === 'float32' || extraHeaders.length > 0 ? 2 : 1;
      // The probe keeps the frames that it has looked at.
      const held = header.playsInPlace && !probedPath ? 1 : frames;
      // A shrunk decode counts at full size, since the decoder may not shrink after all.
      return copies * decodedBytes(header, 'size' in path ? path.size : header, held);
    }
  }
}

/** A second image is decoded whole, and copied as it is converted. */
export const extrasBytes = ({ extraHeaders = [] }: Facts): number =>
  extraHeaders.reduce((sum, header) => sum + 2 * decodedBytes({ ...header, channels: 4 }), 0);
