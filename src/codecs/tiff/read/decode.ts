import { channelsFor, maxSample, type Raster, SAMPLE_TYPES, type Samples } from '../../../base/raster.ts';
import { inksToSrgb } from '../../../colour/to-srgb.ts';
import { PHOTOMETRIC, TIFF_TAG } from '../../../containers/tiff-tags.ts';
import { BLACK_MATTE, removeMatte } from '../../shared/matte.ts';
import { yccToRgb } from '../../shared/ycc.ts';
import { type Block, decodeBlocks } from './blocks.ts';
import type { Channel, Colours } from './colour.ts';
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

/** Integer samples are spread over the output's range, and negative ones clipped. Floats are kept as they are. */
export async function decodePage(page: Page, { model, type, alpha, channels }: Colours): Promise<Raster> {
  const { width, height } = page;
  const data = new SAMPLE_TYPES[type].array(width * height * channels.length);
  const target = { data, width, channels: channels.length };
  for await (const block of decodeBlocks(page, [...new Set(channels.map(({ sample }) => sample))])) {
    for (const [index, channel] of channels.entries()) {
      if (!page.planar || channel.sample === block.plane) placeChannel(target, index, channel, block);
    }
  }
  if (page.photometric === PHOTOMETRIC.yCbCr)
    yccToRgb(data, channels.length, page.numbers(LUMA_WEIGHTS_TAG, 3));
  if (alpha === 'premultiplied') removeMatte(target, BLACK_MATTE);
  if (model === 'cmyk' || model === 'lab') {
    return inksToSrgb(
      { data, width, height, model, alpha: alpha !== 'none' },
      page.bytes(TIFF_TAG.iccProfile),
    );
  }
  return { data, width, height, channels: channelsFor(model === 'grey', alpha !== 'none') };
}
