import { isOpaque } from '../../../base/opacity.ts';
import type { Raster } from '../../../base/raster.ts';
import type { RiffChunk } from '../../../containers/riff-chunks.ts';
import { riffChunks } from '../../../containers/riff-chunks.ts';
import { extractChannel } from '../../../operations/channels.ts';
import { withChannels } from '../../../operations/convert.ts';
import type { PlaneFormat } from '../../../resample/planes/image.ts';
import { encodeWithSharp } from '../../../sharp/encode.ts';
import { planesOfRaster, withSharperChroma } from '../../jpeg/ycc.ts';
import type { PlanesInput } from '../../writer.ts';
import { libwebpMethod, USUAL_EFFORT } from '../method.ts';
import { visibleColours } from './clear-pixels.ts';
import { encodeFrame } from './frame.ts';

export const PLANE_FORMAT: PlaneFormat = { subsampling: '4:2:0', narrow: true };

export interface PictureSettings {
  readonly step: number;
  readonly effort: number;
}

/** For each effort, how many of a subblock's ten modes are tried in full. */
const CANDIDATES = [1, 1, 1, 2, 2, 3, 4, 5, 7, 10];
/** More candidates give a truer picture at the same step. The step grows by this power of their number, to keep the look. */
const CANDIDATES_GAIN = 0.05;

/** The chunk of an opaque picture. */
export function planesChunk(
  input: PlanesInput,
  { step, effort }: PictureSettings,
  hidden?: Uint8Array,
): RiffChunk {
  const { planes } = withSharperChroma(input);
  const candidates = CANDIDATES[effort];
  const ownStep = step * (candidates / CANDIDATES[USUAL_EFFORT]) ** CANDIDATES_GAIN;
  return { type: 'VP8 ', data: encodeFrame(planes, { step: ownStep, candidates, hidden }).data };
}

/** An `ALPH` chunk's first byte for a lossless stream with no filter. */
const LOSSLESS_ALPHA = 1;
/** A lossless picture starts with its signature and its size, which an `ALPH` chunk leaves out. */
const LOSSLESS_HEADER_BYTES = 5;

/** The alpha is stored as the green of a lossless picture, which libwebp codes with the settings that it has for alpha. */
async function alphaChunk(raster: Raster, effort: number): Promise<RiffChunk> {
  const method = libwebpMethod(effort, true);
  const file = await encodeWithSharp(extractChannel(raster, 'a'), 'webp', {
    lossless: true,
    effort: method,
    quality: Math.max(1, 8 * method),
  });
  const { data } = [...riffChunks(file)].find(({ type }) => type === 'VP8L') as RiffChunk;
  return {
    type: 'ALPH',
    data: Buffer.concat([Uint8Array.of(LOSSLESS_ALPHA), data.subarray(LOSSLESS_HEADER_BYTES)]),
  };
}

/** The chunks of a lossy RGB or RGBA picture, for a still file or for one frame of an animation. */
export async function pictureChunks(raster: Raster, settings: PictureSettings): Promise<RiffChunk[]> {
  if (isOpaque(raster)) return [planesChunk(planesOfRaster(withChannels(raster, 3), PLANE_FORMAT), settings)];
  // sharp works on another thread while the colours are encoded on this one.
  const alpha = alphaChunk(raster, settings.effort);
  const { colours, hidden } = visibleColours(raster);
  const coded = planesChunk(planesOfRaster(colours, PLANE_FORMAT), settings, hidden);
  return [await alpha, coded];
}
