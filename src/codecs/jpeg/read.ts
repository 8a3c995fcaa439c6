import { writeFileSync } from 'node:fs';
import type { Raster } from '../../base/raster.ts';
import { openScratchFile } from '../../base/scratch-file.ts';
import { jpegSegments } from '../../containers/jpeg-segments.ts';
import { extractFromJpeg } from '../../metadata/containers/jpeg.ts';
import { decodeWithSharp } from '../../sharp/decode.ts';
import type { DecodeRequest, Header, SourceImage } from '../codec.ts';
import { sharpImage } from '../shared/delegated.ts';
import { readJpegHeader } from './header.ts';
import { decodeUnterminated, isTerminated } from './unterminated.ts';

/**
 * sharp reaches the decoder's scaling only through its own resize, which always adds some filtering. libvips
 * takes the factor alone as an option after a file's name, so the bytes go through a file.
 * Any failure gives undefined: the full decode then succeeds, or reports the fault.
 */
async function decodeShrunk(bytes: Buffer, header: Header, shrink: number): Promise<Raster | undefined> {
  const file = openScratchFile();
  if (!file) return undefined;
  try {
    const path = file.hide();
    writeFileSync(file.descriptor, bytes);
    return await decodeWithSharp('JPEG', `${path}[shrink=${shrink}]`, header);
  } catch {
    return undefined;
  } finally {
    file.close();
  }
}

export async function openJpeg(bytes: Buffer): Promise<SourceImage> {
  const segments = jpegSegments(bytes);
  const blocks = extractFromJpeg(segments);
  const { header, hasAllScans } = readJpegHeader(bytes, segments, blocks);
  const metadata = () => blocks;
  if (!isTerminated(bytes, segments)) {
    return { header, metadata, decode: async () => [await decodeUnterminated(bytes, header, hasAllScans)] };
  }
  const image = sharpImage('JPEG', bytes, header, metadata);

  async function decode({ shrink }: DecodeRequest): Promise<Raster[]> {
    const shrunk = shrink && (await decodeShrunk(bytes, header, shrink));
    return shrunk ? [shrunk] : image.decode({});
  }
  return { ...image, decode };
}
