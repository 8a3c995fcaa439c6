import type { Raster } from '../../base/raster.ts';
import { encodeWithSharp } from '../../sharp/encode.ts';
import type { EncodeSettings, Subsampling } from '../codec.ts';
import { encodeBaseline } from './encode/baseline.ts';
import { jfifSegment } from './jfif.ts';

/** A progressive file is left to sharp, which takes no planes. */
export const planesFor = ({
  progressive,
  subsampling = '4:2:0',
}: Pick<EncodeSettings, 'progressive' | 'subsampling'>): Subsampling | undefined =>
  progressive ? undefined : subsampling;

/** `source` is one frame, or its planes. */
export async function encodeJpeg(source: readonly Raster[], settings: EncodeSettings): Promise<Uint8Array> {
  const { quality, progressive, subsampling, density } = settings;
  const file = progressive
    ? await encodeWithSharp(source[0], 'jpeg', { quality, progressive, chromaSubsampling: subsampling })
    : encodeBaseline(source, quality, planesFor(settings) === '4:2:0');
  // In JFIF's segment and not in EXIF, which `metadata=none` must not have.
  return density ? Buffer.concat([file.subarray(0, 2), jfifSegment(density), file.subarray(2)]) : file;
}
