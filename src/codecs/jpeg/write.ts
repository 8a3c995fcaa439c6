import type { Raster } from '../../base/raster.ts';
import { areaOf } from '../../base/raster.ts';
import type { PlaneFormat } from '../../resample/planes/image.ts';
import { encodeWithSharp } from '../../sharp/encode.ts';
import { stepFor } from '../shared/looks.ts';
import type { EncodeChoices, EncodeSettings, PlanesInput, Writer } from '../writer.ts';
import { encodePlanes } from './encode/file.ts';
import { libjpegQuantisers, ownQuantisers } from './encode/quantisers.ts';
import { jfifSegment } from './jfif.ts';
import { planesOfRaster, withSharperChroma } from './ycc.ts';

/** From this effort on a file is progressive, and one with a named quality gets mozjpeg's trellis and tables. */
const HIGH_EFFORT = 5;

const isHighEffort = ({ effort = 0 }: EncodeChoices): boolean => effort >= HIGH_EFFORT;

/** A named quality means the tables of libjpeg or of mozjpeg, whose progressive files and trellis are left to sharp. */
const isForSharp = (choices: EncodeChoices): boolean =>
  !choices.isLook && (!!choices.progressive || isHighEffort(choices));

export const cost: Writer['cost'] = (size, choices) =>
  isForSharp(choices) && isHighEffort(choices)
    ? { nanosecondsPerPixel: 50, bytes: 12 * areaOf(size) }
    : undefined;

const formatFor = (choices: EncodeChoices): PlaneFormat | undefined =>
  isForSharp(choices) ? undefined : { subsampling: choices.subsampling ?? '4:2:0' };

/** The density goes in JFIF's segment and not in EXIF, which `metadata=none` must not have. */
const withDensity = (file: Buffer, { density }: EncodeSettings): Buffer =>
  density ? Buffer.concat([file.subarray(0, 2), jfifSegment(density), file.subarray(2)]) : file;

async function encodeBySharp(raster: Raster, settings: EncodeSettings): Promise<Uint8Array> {
  const { quality, progressive = true, subsampling } = settings;
  // sharp's `mozjpeg` sets the same, but overrules `progressive`.
  const trellis = isHighEffort(settings) && {
    trellisQuantisation: true,
    overshootDeringing: true,
    quantisationTable: 3,
    optimiseScans: progressive,
  };
  const options = { quality, progressive, chromaSubsampling: subsampling, ...trellis };
  return withDensity(await encodeWithSharp(raster, 'jpeg', options), settings);
}

/** A file with our own tables. */
export const encodeAtStep = (input: PlanesInput, step: number, progressive?: boolean): Buffer =>
  encodePlanes(withSharperChroma(input), ownQuantisers(step), progressive);

async function encodeOwn(input: PlanesInput, settings: EncodeSettings): Promise<Uint8Array> {
  const { quality, isLook, progressive = isHighEffort(settings) } = settings;
  const file = isLook
    ? encodeAtStep(input, stepFor('jpeg', quality), progressive)
    : encodePlanes(input, libjpegQuantisers(quality));
  return withDensity(file, settings);
}

export function encodeJpeg(raster: Raster, settings: EncodeSettings): Promise<Uint8Array> {
  const format = formatFor(settings);
  return format ? encodeOwn(planesOfRaster(raster, format), settings) : encodeBySharp(raster, settings);
}

export const planes: Writer['planes'] = { formatFor, encode: encodeOwn };
