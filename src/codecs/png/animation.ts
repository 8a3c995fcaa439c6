import { channelsFor, hasAlpha, isGrey } from '../../base/raster.ts';
import type { PngChunk } from '../../containers/png-chunks.ts';
import { blendOver } from '../../operations/blend.ts';
import { rowOf } from '../../packing/pixel-formats.ts';
import { decodeWithSharp } from '../../sharp/decode.ts';
import type { Header, SourceImage } from '../reader.ts';
import { leavesHoles, played } from '../shared/play.ts';
import { readApng } from './frames.ts';

/** Adds its frames to a PNG that has any. sharp sees only the ordinary picture, which is `still`. */
export function withAnimation(still: SourceImage, chunks: readonly PngChunk[], page: number): SourceImage {
  const apng = readApng(chunks, still.header);
  if (!apng) return still;
  const { channels, colourModel } = still.header;
  const frames = apng.frames.length;
  const header: Header = {
    ...still.header,
    channels: channelsFor(isGrey(channels), hasAlpha(channels) || leavesHoles(apng.frames, still.header)),
    // Blending makes colours that a palette lacks.
    colourModel: colourModel === 'palette' ? 'rgb' : colourModel,
    frames,
    animation: frames > 1 ? { delays: apng.frames.map(({ delay }) => delay), loop: apng.loop } : undefined,
  };
  return played('PNG', { ...still, header }, page, apng.frames, async (frame, rows) => {
    const picture = await decodeWithSharp('PNG', apng.fileOf(frame), header);
    for (const [y, row] of rows.entries()) {
      if (frame.blends && hasAlpha(channels)) blendOver({ data: row, channels }, rowOf(picture, y));
      else row.set(rowOf(picture, y));
    }
  });
}
