import { deflateSync, inflateRawSync } from 'node:zlib';
import { attempt } from '../../base/attempt.ts';
import { damaged } from '../../base/errors.ts';
import { hasAlpha, isGrey } from '../../base/raster.ts';
import { latin1 } from '../../bytes/big-endian.ts';
import { PNG_SIGNATURE, type PngChunk, writePngChunk } from '../../containers/png-chunks.ts';
import type { MetadataBlocks } from '../../metadata/blocks.ts';
import type { SourceImage } from '../reader.ts';
import { withScratch } from '../reader.ts';
import { openWithSharp, sharpImage } from '../shared/delegated.ts';
import { BLACK_MATTE, removeMatte } from '../shared/matte.ts';

// Xcode rewrites an iOS app's PNGs: deflate without zlib's wrapping, blue before red, and premultiplied alpha.

export const isApplePng = (chunks: readonly PngChunk[]): boolean => chunks[0]?.type === 'CgBI';

function standardFile(chunks: readonly PngChunk[], rows: Uint8Array): Buffer {
  const kept = chunks.filter(({ type }) => ['IHDR', 'PLTE', 'tRNS'].includes(type));
  return Buffer.concat([
    latin1(PNG_SIGNATURE),
    ...kept.map(({ type, data }) => writePngChunk(type, data)),
    writePngChunk('IDAT', deflateSync(rows, { level: 0 })),
    writePngChunk('IEND', new Uint8Array()),
  ]);
}

export async function openApplePng(
  chunks: readonly PngChunk[],
  metadata: () => MetadataBlocks,
): Promise<SourceImage> {
  const { header } = await openWithSharp('PNG', standardFile(chunks, new Uint8Array()), 0, metadata);
  const { width, height, channels, bitsPerPixel, colourModel } = header;
  async function decode() {
    const deflated = Buffer.concat(chunks.filter(({ type }) => type === 'IDAT').map(({ data }) => data));
    // An upper bound: interlacing makes fewer than two stored rows for each of the picture's, and each has a filter byte
    // and perhaps padding.
    const maxOutputLength = Math.ceil((width * bitsPerPixel) / 8 + 4) * (height + 8);
    const rows = attempt(() => inflateRawSync(deflated, { maxOutputLength }));
    if (!rows) throw damaged('PNG', 'it is cut short, or its compressed data is corrupt');
    const raster = await sharpImage('PNG', standardFile(chunks, rows), header, metadata).decode();
    if (colourModel === 'palette') return raster;
    const { data } = raster;
    for (let i = 0; !isGrey(channels) && i < data.length; i += channels)
      [data[i], data[i + 2]] = [data[i + 2], data[i]];
    if (hasAlpha(channels)) removeMatte(raster, BLACK_MATTE);
    return raster;
  }
  return withScratch({ header, metadata, decode }, (4 * bitsPerPixel) / 8);
}
