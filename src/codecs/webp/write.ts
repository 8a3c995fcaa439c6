import type { Raster } from '../../base/raster.ts';
import { areaOf } from '../../base/raster.ts';
import { withChannels } from '../../operations/convert.ts';
import { playedDelay, ticksFor } from '../shared/delays.ts';
import { stepFor } from '../shared/looks.ts';
import type { EncodeSettings, FramesInput, Writer } from '../writer.ts';
import type { StoredFrame } from './container.ts';
import { animatedFile, stillFile } from './container.ts';
import { Patcher } from './encode/patches.ts';
import type { PictureSettings } from './encode/picture.ts';
import { PLANE_FORMAT, pictureChunks, planesChunk } from './encode/picture.ts';
import { USUAL_EFFORT } from './method.ts';
import { encodeLossless, encodeWithBestChroma } from './write-by-sharp.ts';

export const cost: Writer['cost'] = (size, { lossless, subsampling }) => {
  if (lossless) return { nanosecondsPerPixel: 600, bytes: 32 * areaOf(size) };
  if (subsampling === '4:4:4') return { nanosecondsPerPixel: 200, bytes: 16 * areaOf(size) };
  return { nanosecondsPerPixel: 8, bytes: 4 * areaOf(size) };
};

const pictureSettingsOf = ({ quality, effort = USUAL_EFFORT }: EncodeSettings): PictureSettings => ({
  step: stepFor('webp', quality),
  effort,
});

export async function encodeWebp(raster: Raster, settings: EncodeSettings): Promise<Uint8Array> {
  const { quality, effort = USUAL_EFFORT, lossless, subsampling } = settings;
  if (lossless) return encodeLossless([raster], effort);
  if (subsampling === '4:4:4') return encodeWithBestChroma(raster, quality, effort);
  return stillFile(raster, await pictureChunks(raster, pictureSettingsOf(settings)));
}

export const planes: Writer['planes'] = {
  formatFor: ({ lossless, subsampling }) => (lossless || subsampling === '4:4:4' ? undefined : PLANE_FORMAT),
  encode: async (input, settings) =>
    stillFile(input.planes[0], [planesChunk(input, pictureSettingsOf(settings))]),
};

/** The levels by which a pixel may stay wrong from frame to frame. That is well under what coding it gets wrong. */
const toleranceAt = (quality: number): number => Math.min(4, Math.floor((100 - quality) / 6));

export async function encodeAnimation(
  { frames, animation }: FramesInput,
  settings: EncodeSettings,
): Promise<Uint8Array> {
  const { quality, effort = USUAL_EFFORT, lossless } = settings;
  if (lossless) return encodeLossless(frames, effort, animation);
  const patcher = new Patcher(toleranceAt(quality));
  const stored: StoredFrame[] = [];
  for (const [i, frame] of frames.entries()) {
    const patch = patcher.patchFor(withChannels(frame, 4));
    if (patch) {
      const { raster, ...place } = patch;
      stored.push({
        ...place,
        chunks: await pictureChunks(raster, pictureSettingsOf(settings)),
        duration: 0,
      });
    }
    // A frame that changes nothing only prolongs the one before, by as long as a browser would have shown it.
    stored[stored.length - 1].duration += ticksFor(playedDelay(animation.delays[i]), 1);
  }
  return stored.length === 1
    ? stillFile(frames[0], stored[0].chunks)
    : animatedFile(frames[0], stored, animation.loop);
}
