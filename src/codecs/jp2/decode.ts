import { maxSample, type Size } from '../../base/raster.ts';
import { BLACK_MATTE, removeMatte } from '../shared/matte.ts';
import { yccToRgb } from '../shared/ycc.ts';
import { bandsOf } from './bands.ts';
import { type Channel, type ChannelMap, channelsOf } from './channels.ts';
import { type Codestream, type Component, isSubsampled } from './codestream.ts';
import { decodeComponents } from './openjpeg.ts';

type Integers = Uint8Array | Uint16Array;

/** One channel among interleaved samples. */
interface Plane {
  readonly data: Integers;
  readonly offset: number;
  readonly step: number;
}

/** The component with the most samples sets the picture's size. */
export const finestOf = ({ components }: Codestream): Component =>
  components.reduce((best, next) => (next.width * next.height > best.width * best.height ? next : best));

export const isDeep = (picture: ChannelMap): boolean => channelsOf(picture).some(({ bits }) => bits > 8);

/** Gives the table from a stored sample, through any palette, to the output's full range. */
function levelsOf({ bits, lookup }: Channel, source: Component, max: number): Uint16Array {
  return new Uint16Array(2 ** source.bits).map((_, sample) => {
    const value = lookup ? lookup[Math.min(sample, lookup.length - 1)] : sample;
    return Math.min(max, Math.round((value * max) / (2 ** bits - 1)));
  });
}

/** A subsampled component's samples are repeated. */
function copyPlane(from: Plane, source: Component, to: Plane, target: Component, levels: Uint16Array): void {
  const nearest = (at: number, ratio: number, count: number) => Math.min(count - 1, Math.floor(at * ratio));
  const columns = new Int32Array(target.width).map(
    (_, x) => nearest(x, target.stepX / source.stepX, source.width) * from.step + from.offset,
  );
  for (let y = 0, at = to.offset; y < target.height; y++) {
    const row = nearest(y, target.stepY / source.stepY, source.height) * source.width * from.step;
    for (let x = 0; x < columns.length; x++, at += to.step) to.data[at] = levels[from.data[row + columns[x]]];
  }
}

/** Each pass of the decoder gives three full-sized components or any one. */
function passesFor(wanted: readonly number[], { components }: Codestream): number[][] {
  const full = wanted.filter((index) => !isSubsampled(components[index]));
  const three = full.length >= 3 ? full.slice(0, 3) : [];
  const singles = wanted.filter((index) => !three.includes(index)).map((index) => [index]);
  return three.length > 0 ? [three, ...singles] : singles;
}

/** Fills the start of `data`, and gives the rest of it. */
async function decodeBand(band: Codestream, channels: readonly Channel[], data: Integers): Promise<Integers> {
  const target = finestOf(band);
  for (const picked of passesFor([...new Set(channels.map(({ component }) => component))], band)) {
    const samples = await decodeComponents(band, picked);
    for (const [offset, channel] of channels.entries()) {
      if (!picked.includes(channel.component)) continue;
      const source = band.components[channel.component];
      const from = { data: samples, offset: picked.indexOf(channel.component), step: picked.length };
      copyPlane(
        from,
        source,
        { data, offset, step: channels.length },
        target,
        levelsOf(channel, source, maxSample(data)),
      );
    }
  }
  return data.subarray(target.width * target.height * channels.length);
}

/** Interleaved grey, RGB or CMYK, then any straight alpha. */
export async function decodePicture(
  stream: Codestream,
  picture: ChannelMap,
): Promise<Size & { data: Integers }> {
  const channels = channelsOf(picture);
  const { width, height } = finestOf(stream);
  const data = new (isDeep(picture) ? Uint16Array : Uint8Array)(width * height * channels.length);
  let unfilled: Integers = data;
  for (const band of bandsOf(stream)) unfilled = await decodeBand(band, channels, unfilled);
  if (picture.space === 'ycc') yccToRgb(data, channels.length);
  if (picture.alpha && picture.premultiplied) removeMatte({ data, channels: channels.length }, BLACK_MATTE);
  return { width, height, data };
}
