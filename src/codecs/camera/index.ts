import { damaged, unsupported } from '../../base/errors.ts';
import type { Raster, Size } from '../../base/raster.ts';
import { TIFF_TAG } from '../../containers/tiff-tags.ts';
import type { MetadataBlocks } from '../../metadata/blocks.ts';
import { exifForSrgb, withAdobeRgb } from '../../metadata/exif/adobe-rgb.ts';
import { orientationOf } from '../../metadata/orientation.ts';
import { withChannels } from '../../operations/convert.ts';
import { resample } from '../../resample/resample.ts';
import { defineCodec } from '../codec.ts';
import { openJpeg } from '../jpeg/read.ts';
import type { SourceImage } from '../reader.ts';
import { stillHeader } from '../shared/still.ts';
import type { Page } from '../tiff/read/page.ts';
import { openSensor, type Sensor } from './libraw.ts';
import { cameraMetadata } from './metadata.ts';
import { findPreviews, isFullSize, type Preview } from './previews.ts';
import { DNG_VERSION_TAG, FORMAT, firstDirectories, holdsSensorData, isCameraRaw } from './recognise.ts';

const LEAST_BYTES_PER_PIXEL = 1 / 64;

const MOST_BLOCKS = 2 ** 16;

function blocksOf(page: Page): { start: number; end: number }[] {
  const [starts, lengths] = (
    page.tiled
      ? [TIFF_TAG.tileOffsets, TIFF_TAG.tileByteCounts]
      : [TIFF_TAG.stripOffsets, TIFF_TAG.stripByteCounts]
  ).map((tag) => page.numbers(tag, MOST_BLOCKS));
  return starts.map((start, i) => ({ start, end: start + (lengths[i] ?? 0) }));
}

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

function openDeveloped(sensor: Sensor, blocks: MetadataBlocks, isWhole: boolean): SourceImage {
  const { width, height, orientation, isMosaic } = sensor;
  const half = { width: Math.ceil(width / 2), height: Math.ceil(height / 2) };
  // Whatever the camera was set to, the picture is developed to sRGB.
  const developed = { ...blocks, exif: exifForSrgb(blocks), icc: undefined };
  async function develop(size: Size): Promise<Raster> {
    if (!isWhole) throw damaged(FORMAT, 'it is cut short');
    const raster = withChannels(sensor.develop(size === half), 3);
    if (raster.width === size.width && raster.height === size.height) return raster;
    if (Math.abs((raster.width * height) / (raster.height * width) - 1) > 0.02)
      throw unsupported(FORMAT, 'the data of a diagonal sensor');
    return resample(raster, size);
  }
  return {
    header: stillHeader({
      width,
      height,
      orientation,
      channels: 3,
      sampleType: 'uint16',
      bitsPerPixel: 48,
      scratchPerPixel: SCRATCH_BYTES,
    }),
    metadata: () => developed,
    decode: () => develop({ width, height }),
    offers: { renditions: isMosaic ? [{ ...half, decode: () => develop(half) }] : [] },
  };
}

async function open(file: Buffer): Promise<SourceImage> {
  const all = firstDirectories(file);
  const directories = all.filter(holdsSensorData);
  const stored = directories.flatMap(blocksOf);
  const previews = findPreviews(file, new Set(stored.map(({ start }) => start)));
  const blocks = cameraMetadata(file, previews);
  const sensor = await openSensor(file);
  const size = sensor ?? directories.sort((a, b) => b.width - a.width).at(0);
  const [largest] = previews;
  if (largest && size && isFullSize(largest, size)) return openPreview(largest, size, blocks);
  if (!sensor) throw unsupported(FORMAT, "no JPEG of full size, and an unknown camera's data");
  // A file with fewer bytes than this for each pixel is cut short, unless it is a DNG, whose codings can be smaller.
  const hasRoom =
    all[0]?.has(DNG_VERSION_TAG) || file.length > sensor.width * sensor.height * LEAST_BYTES_PER_PIXEL;
  return openDeveloped(sensor, blocks, hasRoom && stored.every(({ end }) => end <= file.length));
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
