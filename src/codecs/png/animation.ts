import {
  channelsFor,
  createRaster,
  hasAlpha,
  isGrey,
  maxSample,
  type Raster,
  type Samples,
} from '../../base/raster.ts';
import type { PngChunk } from '../../containers/png-chunks.ts';
import { withChannels } from '../../operations/convert.ts';
import { decodeWithSharp } from '../../sharp/decode.ts';
import type { Header, SourceImage } from '../codec.ts';
import { checkReplay } from '../shared/sizes.ts';
import { type Apng, type ApngFrame, DISPOSAL, readApng } from './frames.ts';

/** Each row of the canvas, cut to the frame's rectangle. */
const rowsUnder = ({ data, width, channels }: Raster, frame: ApngFrame): Samples[] =>
  Array.from({ length: frame.height }, (_, y) => {
    const start = ((frame.top + y) * width + frame.left) * channels;
    return data.subarray(start, start + frame.width * channels);
  });

function blendRow(under: Samples, over: Samples, channels: number): void {
  const max = maxSample(under);
  for (let at = channels - 1; at < under.length; at += channels) {
    const top = over[at];
    if (top === 0) continue;
    const showing = (under[at] * (max - top)) / max;
    for (let i = at - channels + 1; i < at; i++) {
      under[i] = (over[i] * top + under[i] * showing) / (top + showing) + 0.5;
    }
    under[at] = top + showing + 0.5;
  }
}

/** Plays the animation up to frame `last`, and keeps the canvas from frame `first` on. */
async function play(apng: Apng, header: Header, first: number, last: number): Promise<Raster[]> {
  checkReplay('PNG', header, first);
  const canvas = createRaster(header, channelsFor(isGrey(header.channels), true), header.sampleType);
  const shown: Raster[] = [];
  for (const [index, frame] of apng.frames.slice(0, last + 1).entries()) {
    const { data } = withChannels(await decodeWithSharp('PNG', apng.fileOf(frame), header), canvas.channels);
    const rows = rowsUnder(canvas, frame);
    const before = frame.disposal === DISPOSAL.previous ? rows.map((row) => row.slice()) : [];
    for (const [y, row] of rows.entries()) {
      const source = data.subarray(y * row.length, (y + 1) * row.length);
      if (frame.blends) blendRow(row, source, canvas.channels);
      else row.set(source);
    }
    if (index >= first) shown.push(withChannels({ ...canvas, data: canvas.data.slice() }, header.channels));
    for (const [y, row] of before.entries()) rows[y].set(row);
    if (frame.disposal === DISPOSAL.background) for (const row of rows) row.fill(0);
  }
  return shown;
}

/** The canvas starts transparent, so even opaque frames can leave holes. */
function leavesHoles({ frames }: Apng, { width, height }: Header): boolean {
  const covers = (frame: ApngFrame) => frame.width === width && frame.height === height;
  const clears =
    frames[0].disposal !== DISPOSAL.none || frames.some(({ disposal }) => disposal === DISPOSAL.background);
  return !frames.every(covers) && (clears || !covers(frames[0]));
}

/** Adds its frames to a PNG that has any. sharp sees only the ordinary picture, which is `still`. */
export function withAnimation(still: SourceImage, chunks: readonly PngChunk[], page: number): SourceImage {
  const apng = readApng(chunks, still.header);
  if (!apng) return still;
  const { channels, colourModel } = still.header;
  const frames = apng.frames.length;
  const header: Header = {
    ...still.header,
    channels: channelsFor(isGrey(channels), hasAlpha(channels) || leavesHoles(apng, still.header)),
    // Blending makes colours that a palette lacks.
    colourModel: colourModel === 'palette' ? 'rgb' : colourModel,
    frames,
    animation: frames > 1 ? { delays: apng.frames.map(({ delay }) => delay), loop: apng.loop } : undefined,
  };
  return {
    header,
    metadata: still.metadata,
    decode: ({ allFrames }) =>
      allFrames ? play(apng, header, 0, frames - 1) : play(apng, header, page, page),
  };
}
