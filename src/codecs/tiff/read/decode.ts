import {
  areaOf,
  type Channels,
  channelsFor,
  maxSample,
  plainBytesOf,
  type Raster,
  SAMPLE_TYPES,
  type Samples,
} from '../../../base/raster.ts';
import type { RowStream } from '../../../base/rows.ts';
import { inksToSrgb } from '../../../colour/to-srgb.ts';
import { COMPRESSION, PHOTOMETRIC, TIFF_TAG } from '../../../containers/tiff-tags.ts';
import { BLACK_MATTE, removeMatte } from '../../shared/matte.ts';
import { yccToRgb } from '../../shared/ycc.ts';
import { type Block, gridOf, jpegBlocks, losslessBlocks, sliceRowsOf } from './blocks.ts';
import type { Channel, Colours } from './colour.ts';
import { isGradual, isLossless } from './decompress.ts';
import type { Page } from './page.ts';

const LUMA_WEIGHTS_TAG = 529;

interface Target {
  readonly data: Samples;
  readonly width: number;
  readonly channels: number;
}

function placeChannel(
  { data, width, channels }: Target,
  index: number,
  channel: Channel,
  block: Block,
): void {
  const { table, flip, gain, bias } = channel;
  const { samples, rows } = block;
  const [max, float] = [maxSample(data), data instanceof Float32Array];
  for (let y = 0; y < block.height; y++) {
    let from = y * rows.length + channel.sample - block.plane;
    let to = ((block.top + y) * width + block.left) * channels + index;
    for (let left = block.width; left > 0; left--, from += rows.step, to += channels) {
      const stored = flip === 0 ? samples[from] : (samples[from] ^ flip) >>> 0;
      if (float) data[to] = stored * gain + bias;
      else data[to] = table ? table[stored] : Math.min(max, Math.max(0, stored * gain + bias + 0.5));
    }
  }
}

/** Whether the stored samples are the picture's own, with nothing to convert, leave out or gather. */
export const isDirect = (page: Page, { channels }: Colours): boolean =>
  !page.planar &&
  page.samples === channels.length &&
  channels.every(
    ({ sample, table, flip, gain, bias }, i) => sample === i && !table && !flip && gain === 1 && !bias,
  );

/** Gives a function that puts a block in its place. Integers are spread over the output's range, and negative ones clipped. */
function placing(page: Page, colours: Colours): (target: Target, block: Block) => void {
  if (!isDirect(page, colours) || colours.type === 'float32')
    return (target, block) => {
      for (const [index, channel] of colours.channels.entries())
        if (!page.planar || channel.sample === block.plane) placeChannel(target, index, channel, block);
    };
  return ({ data, width, channels }, { samples, rows, left, top, height, width: count }) => {
    for (let y = 0, from = 0; y < height; y++, from += rows.length)
      data.set(
        (samples as Samples).subarray(from, from + count * channels),
        ((top + y) * width + left) * channels,
      );
  };
}

export const samplesUsed = ({ channels }: Colours): number[] => [
  ...new Set(channels.map(({ sample }) => sample)),
];

const createTarget = ({ width }: Page, { type, channels }: Colours, height: number): Target => ({
  data: new SAMPLE_TYPES[type].array(width * height * channels.length),
  width,
  channels: channels.length,
});

function toStraightColour(page: Page, { alpha }: Colours, target: Target): void {
  if (page.photometric === PHOTOMETRIC.yCbCr)
    yccToRgb(target.data, target.channels, page.numbers(LUMA_WEIGHTS_TAG, 3));
  if (alpha === 'premultiplied') removeMatte(target, BLACK_MATTE);
}

export async function decodePage(page: Page, colours: Colours): Promise<Raster> {
  const { width, height, compression } = page;
  const { model, alpha } = colours;
  const target = createTarget(page, colours, height);
  const [{ data }, place] = [target, placing(page, colours)];
  const isJpeg = compression === COMPRESSION.jpeg || compression === COMPRESSION.oldJpeg;
  // Slices are decoded without a pause, since another job on this thread would take over the loops' memory.
  if (isJpeg) for await (const block of jpegBlocks(page, samplesUsed(colours))) place(target, block);
  else for (const block of losslessBlocks(page, samplesUsed(colours))) place(target, block);
  toStraightColour(page, colours, target);
  if (model === 'cmyk' || model === 'lab') {
    return inksToSrgb(
      { data, width, height, model, alpha: alpha !== 'none' },
      page.bytes(TIFF_TAG.iccProfile),
    );
  }
  return { data, width, height, channels: channelsFor(model === 'grey', alpha !== 'none') };
}

/** Gathers blocks into bands of whole rows. */
function* bandsOf(page: Page, colours: Colours, bandRows: number): Generator<Uint8Array, never> {
  const [wanted, place] = [samplesUsed(colours), placing(page, colours)];
  const band = createTarget(page, colours, bandRows);
  let [top, placed] = [0, 0];
  for (const block of losslessBlocks(page, wanted)) {
    place(band, { ...block, top: block.top - top });
    placed += areaOf(block);
    const rows =
      block.width === page.width && !page.planar ? block.height : Math.min(bandRows, page.height - top);
    if (placed < rows * page.width * (page.planar ? wanted.length : 1)) continue;
    const data = band.data.subarray(0, rows * page.width * band.channels);
    toStraightColour(page, colours, { ...band, data });
    yield plainBytesOf(data);
    [top, placed] = [top + rows, 0];
  }
  throw new Error('A band was asked for after the last.');
}

/** The rows of a page that is not compressed by JPEG, and whose colours need no profile and no tone mapping. */
export function rowsOfPage(page: Page, colours: Colours): RowStream | undefined {
  const { model, type } = colours;
  if (!isLossless(page.compression) || type === 'float32' || model === 'cmyk' || model === 'lab')
    return undefined;
  const grid = gridOf(page);
  const bandRows = Math.min(
    page.height,
    grid.across > 1 || page.planar ? grid.height : sliceRowsOf(page, grid),
  );
  return {
    width: page.width,
    height: page.height,
    channels: colours.channels.length as Channels,
    type,
    bufferedRows: bandRows + (isGradual(page.compression) ? 0 : grid.height),
    openRows() {
      const bands = bandsOf(page, colours, bandRows);
      return () => bands.next().value;
    },
  };
}
