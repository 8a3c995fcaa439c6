import { damaged } from '../../base/errors.ts';
import type { Raster } from '../../base/raster.ts';
import {
  type Chromaticities,
  luminancesOf,
  SRGB_CHROMATICITIES,
  spanColours,
} from '../../colour/primaries.ts';
import { BLACK_MATTE, removeMatte } from '../shared/matte.ts';
import { type Channel, FORMAT } from './header.ts';

/** The channels that are shown. In RGB, one that the file lacks is black. */
export interface Shown {
  readonly colours: readonly (Channel | undefined)[];
  readonly alpha?: Channel;
  /** The channels are luminance and two chroma channels: (red - luminance) / luminance, and the same for blue. */
  readonly isChroma: boolean;
}

function shownOfLayer(channels: readonly Channel[], layer: string): Shown | undefined {
  const named = (...names: string[]) =>
    channels.find(({ name }) => names.some((own) => name.toLowerCase() === layer + own));
  const rgb = [named('r', 'red'), named('g', 'green'), named('b', 'blue')];
  const alpha = named('a', 'alpha');
  if (rgb.filter(Boolean).length > (channels.length > 1 ? 0 : 1))
    return { colours: rgb, alpha, isChroma: false };
  const chroma = [named('y'), named('ry'), named('by')];
  const isChroma = chroma.every(Boolean);
  return chroma[0] && { colours: isChroma ? chroma : [chroma[0]], alpha, isChroma };
}

/**
 * Takes the channels outside any layer. Failing that, it takes a renderer's finished layer, then the first layer with
 * colour, and then any one channel as grey.
 */
export function chooseChannels(channels: readonly Channel[]): Shown {
  if (channels.length === 0) throw damaged(FORMAT, 'it has no channels');
  const layers = [
    ...new Set(channels.map(({ name }) => name.slice(0, name.lastIndexOf('.') + 1).toLowerCase())),
  ];
  const finished = layers.filter((layer) => /(^|\.)(combined|beauty|rgba?)\.$/.test(layer));
  for (const layer of ['', ...finished, ...layers]) {
    const shown = shownOfLayer(channels, layer);
    if (shown) return shown;
  }
  return { colours: [channels[0]], isChroma: false };
}

/** Luminance has the weights that the file's primaries have in it. */
export function chromaToRgbInPlace(
  { data, channels }: Raster,
  chromaticities: Chromaticities = SRGB_CHROMATICITIES,
): void {
  const [ofRed, ofGreen, ofBlue] = luminancesOf(
    spanColours(chromaticities) ? chromaticities : SRGB_CHROMATICITIES,
  );
  for (let i = 0; i < data.length; i += channels) {
    const luminance = data[i];
    data[i] = (data[i + 1] + 1) * luminance;
    data[i + 2] = (data[i + 2] + 1) * luminance;
    data[i + 1] = (luminance - ofRed * data[i] - ofBlue * data[i + 2]) / ofGreen;
  }
}

/** If alpha is zero throughout, the picture is made opaque, because viewers add its colours to black and so show them. */
export function toStraightAlpha(raster: Raster): void {
  const { data, channels } = raster;
  const isUnused = data.every((sample, i) => sample === 0 || (i + 1) % channels > 0) && data.some(Boolean);
  if (isUnused) for (let at = channels - 1; at < data.length; at += channels) data[at] = 1;
  else removeMatte(raster, BLACK_MATTE);
}
