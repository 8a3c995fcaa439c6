import type { Raster } from '../../base/raster.ts';
import { encodeWithSharp } from '../../sharp/encode.ts';
import { qualityScale } from '../shared/looks.ts';
import type { EncodeSettings, Subsampling, Writer } from '../writer.ts';
import { encodeBaseline } from './encode/baseline.ts';
import { jfifSegment } from './jfif.ts';

/** From this effort on, mozjpeg's trellis and its quantisation tables save a tenth of the bytes. */
const TRELLIS_EFFORT = 5;

const usesTrellis = ({ effort = 0 }: Pick<EncodeSettings, 'effort'>): boolean => effort >= TRELLIS_EFFORT;

export const qualityFor: Writer['qualityFor'] = (look, settings) =>
  usesTrellis(settings) ? qualityScale('trellis')(look) : look;

export const cost: Writer['cost'] = ({ width, height }, settings) =>
  usesTrellis(settings) ? { nanosecondsPerPixel: 50, bytes: 12 * width * height } : undefined;

/** A progressive file and the trellis are left to sharp, which takes no planes. */
const subsamplingFor = (settings: Partial<EncodeSettings>): Subsampling | undefined =>
  settings.progressive || usesTrellis(settings) ? undefined : (settings.subsampling ?? '4:2:0');

function bySharp(frame: Raster, settings: EncodeSettings): Promise<Buffer> {
  const { quality, progressive = true, subsampling } = settings;
  // sharp's `mozjpeg` sets the same, but overrules `progressive`.
  const trellis = usesTrellis(settings) && {
    trellisQuantisation: true,
    overshootDeringing: true,
    quantisationTable: 3,
    optimiseScans: progressive,
  };
  return encodeWithSharp(frame, 'jpeg', { quality, progressive, chromaSubsampling: subsampling, ...trellis });
}

/** The density goes in JFIF's segment and not in EXIF, which `metadata=none` must not have. */
const withDensity = (file: Buffer, { density }: EncodeSettings): Buffer =>
  density ? Buffer.concat([file.subarray(0, 2), jfifSegment(density), file.subarray(2)]) : file;

export async function encodeJpeg(raster: Raster, settings: EncodeSettings): Promise<Uint8Array> {
  const subsampling = subsamplingFor(settings);
  const file = subsampling
    ? encodeBaseline([raster], settings.quality, subsampling === '4:2:0')
    : await bySharp(raster, settings);
  return withDensity(file, settings);
}

export const planes: Writer['planes'] = {
  subsamplingFor,
  encode: async (input, settings) =>
    withDensity(encodeBaseline(input.planes, settings.quality, input.subsampling === '4:2:0'), settings),
};
