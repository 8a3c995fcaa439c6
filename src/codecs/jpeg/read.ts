import { writeFileSync } from 'node:fs';
import type { Raster } from '../../base/raster.ts';
import { openScratchFile } from '../../base/scratch-file.ts';
import { checkScanCount, END_OF_IMAGE, jpegSegments } from '../../binary/jpeg-segments.ts';
import { extractFromJpeg } from '../../metadata/containers/jpeg.ts';
import type { DecodeRequest, Header, SourceImage } from '../codec.ts';
import { decodeWithSharp, sharpImage } from '../shared/sharp.ts';
import { readJpegHeader } from './header.ts';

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

/**
 * Some writers leave out the end marker, which the decoder takes for a cut. A sequential file is whole if, given
 * its marker, it decodes without a single warning. A progressive one could still lack scans.
 */
async function decodeUnterminated(bytes: Buffer, header: Header, failure: unknown): Promise<Raster[]> {
  if (bytes.subarray(-2).equals(END_OF_IMAGE)) throw failure;
  const whole = Buffer.concat([bytes, END_OF_IMAGE]);
  return [
    await decodeWithSharp('JPEG', whole, header, { failOn: 'warning' }).catch(() => Promise.reject(failure)),
  ];
}

export async function openJpeg(bytes: Buffer): Promise<SourceImage> {
  const segments = jpegSegments(bytes);
  const blocks = extractFromJpeg(segments);
  const { header, sequential, severalScans } = readJpegHeader(segments, blocks);
  if (severalScans) checkScanCount(bytes);
  const image = sharpImage('JPEG', bytes, header, () => blocks);
  const decodeWhole = () =>
    image
      .decode({})
      .catch((error) => (sequential ? decodeUnterminated(bytes, header, error) : Promise.reject(error)));
  async function decode({ shrink }: DecodeRequest): Promise<Raster[]> {
    const shrunk = shrink && (await decodeShrunk(bytes, header, shrink));
    return shrunk ? [shrunk] : decodeWhole();
  }
  return { ...image, decode };
}
