import { channelsFor, hasAlpha, isGrey } from '../../base/raster.ts';
import type { PngChunk } from '../../containers/png-chunks.ts';
import { decodeWithSharp } from '../../sharp/decode.ts';
import type { Header, SourceImage } from '../reader.ts';
import { leavesHoles, player } from '../shared/play.ts';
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
  return {
    header,
    metadata: still.metadata,
    ...player('PNG', header, page, apng.frames, (frame) =>
      decodeWithSharp('PNG', apng.fileOf(frame), header),
    ),
  };
}
