import { damaged, type TruesizeError, unsupported } from '../../base/errors.ts';
import type { Raster, Size } from '../../base/raster.ts';
import { describes } from '../../colour/matrix-profile.ts';
import { isSrgbProfile, profileToSrgb } from '../../colour/to-srgb.ts';
import type { MetadataBlocks } from '../../metadata/blocks.ts';
import { exifForSrgb, withAdobeRgb } from '../../metadata/exif/adobe-rgb.ts';
import { orientationOf } from '../../metadata/orientation.ts';
import { withChannels, withSampleType } from '../../operations/convert.ts';
import { resample } from '../../resample/resample.ts';
import { defineCodec } from '../codec.ts';
import { openJpeg } from '../jpeg/read.ts';
import type { SourceImage } from '../reader.ts';
import { stillHeader } from '../shared/still.ts';
import type { Page } from '../tiff/read/page.ts';
import { exposeInPlace, previewLevel, statedGain } from './exposure.ts';
import { canUnpack, JPEG_XL_COMPRESSION, unpackedDng } from './jpeg-xl.ts';
import { openSensor, type Sensor } from './libraw.ts';
import { cameraMetadata } from './metadata.ts';
import { findPreviews, isFullSize, type Preview } from './previews.ts';
import {
  blocksOf,
  DNG_VERSION_TAG,
  FORMAT,
  firstDirectories,
  holdsSensorData,
  isCameraRaw,
} from './recognise.ts';

const LEAST_BYTES_PER_PIXEL = 1 / 64;

const isUpright = ({ width, height }: Size): boolean => height > width;

/** The camera's JPEG needs the same turn as the sensor's data, unless its shape shows that it has been turned already. */
async function openPreview(
  preview: Preview,
  sensor: Size & Partial<Sensor>,
  blocks: MetadataBlocks,
): Promise<SourceImage> {
  const image = await openJpeg(preview.bytes);
  const stated = sensor.orientation ?? orientationOf(blocks);
  const orientation = stated >= 5 && isUpright(preview) !== isUpright(sensor) ? 1 : stated;
  const shown = withAdobeRgb({ ...blocks, icc: image.metadata().icc });
  return { ...image, header: { ...image.header, orientation }, metadata: () => shown, gainMap: undefined };
}

/** LibRaw holds the sensor's data, four channels to work in, and the picture twice. */
const SCRATCH_BYTES = 22;
/** Unpacked samples are held as numbers, as a file, and as LibRaw's copy of that. */
const UNPACKED_BYTES = 18;

/** The compressions of a DNG that LibRaw reads: none, lossless JPEG, Deflate and lossy JPEG. */
const DNG_COMPRESSIONS = [1, 7, 8, 34892];

const hasShapeOf = (a: Size, b: Size): boolean =>
  Math.abs((a.width * b.height) / (a.height * b.width) - 1) <= 0.02;

/** A camera's JPEG, in the form that developing gives. */
async function decodePreview({ bytes }: Preview, blocks: MetadataBlocks): Promise<Raster> {
  const image = await openJpeg(bytes);
  const { icc } = withAdobeRgb({ ...blocks, icc: image.metadata().icc });
  const raster = withSampleType(await image.decode(), 'uint16');
  return icc && describes(icc, 3) && !isSrgbProfile(icc) ? profileToSrgb(raster, icc) : raster;
}

interface Contents {
  readonly file: Buffer;
  readonly pages: readonly Page[];
  /** The directory of a DNG's sensor data, if LibRaw cannot read its coding. */
  readonly foreign?: Page;
  readonly previews: readonly Preview[];
  readonly blocks: MetadataBlocks;
  readonly isWhole: boolean;
}

function unreadable({ compression }: Page, preview?: Size): TruesizeError {
  const coding =
    compression === JPEG_XL_COMPRESSION
      ? 'a lossy or floating-point JPEG XL coding'
      : `compression ${compression}`;
  const remedy = preview
    ? ` (its preview serves outputs of up to ${preview.width} by ${preview.height} pixels)`
    : '';
  return unsupported(FORMAT, `a sensor's data in ${coding}${remedy}`);
}

function openDeveloped(
  sensor: Sensor,
  { file, pages, foreign, previews, blocks, isWhole }: Contents,
): SourceImage {
  const { width, height, orientation, isMosaic } = sensor;
  const half = { width: Math.ceil(width / 2), height: Math.ceil(height / 2) };
  // Whatever the camera was set to, the picture is developed to sRGB.
  const developed = { ...blocks, exif: exifForSrgb(blocks), icc: undefined };
  const standIns = foreign ? previews.filter((preview) => hasShapeOf(preview, sensor)) : [];
  const isDng = !!pages[0]?.has(DNG_VERSION_TAG);
  const develops = !foreign || canUnpack(foreign);
  async function develop(size: Size): Promise<Raster> {
    if (!isWhole) throw damaged(FORMAT, 'it is cut short');
    if (!develops) throw unreadable(foreign, standIns.at(0));
    const readable = foreign ? await unpackedDng(file, pages[0], foreign) : file;
    const raster = withChannels(sensor.develop(readable, size === half, isDng), 3);
    exposeInPlace(raster, await previewLevel(file, pages, previews), statedGain(pages));
    if (raster.width === size.width && raster.height === size.height) return raster;
    if (!hasShapeOf(raster, sensor)) throw unsupported(FORMAT, 'the data of a diagonal sensor');
    return resample(raster, size);
  }
  const renditions = [
    ...standIns.map((preview) => ({
      width: preview.width,
      height: preview.height,
      decode: () => decodePreview(preview, blocks),
    })),
    ...(isMosaic && develops ? [{ ...half, decode: () => develop(half) }] : []),
  ];
  return {
    header: stillHeader({
      width,
      height,
      orientation,
      channels: 3,
      sampleType: 'uint16',
      bitsPerPixel: 48,
      scratchPerPixel: SCRATCH_BYTES + (foreign ? UNPACKED_BYTES : 0),
    }),
    metadata: () => developed,
    decode: () => develop({ width, height }),
    offers: { renditions: renditions.sort((a, b) => a.width - b.width) },
  };
}

async function open(file: Buffer): Promise<SourceImage> {
  const all = firstDirectories(file);
  const directories = all.filter(holdsSensorData);
  const stored = directories.flatMap(blocksOf);
  const previews = findPreviews(file, new Set(stored.map(({ start }) => start)));
  const blocks = cameraMetadata(file, previews);
  const sensor = await openSensor(file);
  const main = directories.sort((a, b) => b.width - a.width).at(0);
  const size = sensor ?? main;
  const [largest] = previews;
  if (largest && size && isFullSize(largest, size)) return openPreview(largest, size, blocks);
  if (!sensor) throw unsupported(FORMAT, "no JPEG of full size, and an unknown camera's data");
  const isDng = all[0]?.has(DNG_VERSION_TAG);
  // A file with fewer bytes than this for each pixel is cut short, unless it is a DNG, whose codings can be smaller.
  const hasRoom = isDng || file.length > sensor.width * sensor.height * LEAST_BYTES_PER_PIXEL;
  const isWhole = hasRoom && stored.every(({ end }) => end <= file.length);
  const foreign = isDng && main && !DNG_COMPRESSIONS.includes(main.compression) ? main : undefined;
  return openDeveloped(sensor, { file, pages: all, foreign, previews, blocks, isWhole });
}

export const camera = defineCodec({
  name: 'camera-raw',
  title: FORMAT,
  mediaType: 'image/x-dcraw',
  extensions: [
    'dng',
    'cr2',
    'cr3',
    'crw',
    'nef',
    'nrw',
    'arw',
    'raf',
    'orf',
    'rw2',
    'pef',
    'srw',
    'kdc',
    'dcr',
    'mrw',
  ],
  reader: { recognises: isCameraRaw, open, isDear: true },
});
