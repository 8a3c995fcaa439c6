import { bytesPerSample } from '../../base/raster.ts';
import type { DecodeRequest, Header } from '../../codecs/codec.ts';
import type { Plan } from './plan.ts';

/** A stage's input and output, the encoder's own copy, and the file. */
export const OUTPUT_COPIES = 4;

export function decodedBytes(header: Header, { size = header, allFrames }: DecodeRequest = {}): number {
  const frames = allFrames ? header.frames : 1;
  const { channels, sampleType, scratchPerPixel = 0 } = header;
  return size.width * size.height * (frames * channels * bytesPerSample(sampleType) + scratchPerPixel);
}

/** What a job may hold at its peak. A shrunk decode counts in full, since the decoder may decline to shrink. */
export function memoryFor(header: Header, plan: Plan, seconds: readonly Header[]): number {
  const { decoding, geometry, content, workingType, animation } = plan;
  const { output, canvas, angle } = geometry;
  const frame = output.width * output.height * Math.max(3, content.channels) * bytesPerSample(workingType);
  // Tone mapping and channel parts each make a new source, and a second image is copied as it is converted.
  const sources =
    decodedBytes(header, decoding) * (header.sampleType === 'float32' || seconds.length > 0 ? 2 : 1);
  const secondImages = seconds.reduce((sum, second) => sum + 2 * decodedBytes({ ...second, channels: 4 }), 0);
  const spline = angle === 0 ? 0 : canvas.width * canvas.height * 4 * bytesPerSample('float32');
  return sources + secondImages + spline + frame * (animation ? header.frames : 1) * OUTPUT_COPIES;
}
