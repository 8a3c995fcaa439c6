import { bytesPerSample } from '../../base/raster.ts';
import type { DecodeRequest, Header } from '../../codecs/codec.ts';
import type { Plan } from './plan.ts';

/** A stage's input and output, the encoder's own copy, and the file. */
const OUTPUT_COPIES = 4;

export function decodedBytes(header: Header, { size = header, allFrames }: DecodeRequest = {}): number {
  const frames = allFrames ? header.frames : 1;
  return size.width * size.height * frames * header.channels * bytesPerSample(header.sampleType);
}

/** What a job may hold at its peak. A shrunk decode counts in full, since the decoder may decline to shrink. */
export function memoryFor(
  header: Header,
  { decoding, geometry, content, workingType, animation }: Plan,
): number {
  const { width, height } = geometry.output;
  const frame = width * height * Math.max(3, content.channels) * bytesPerSample(workingType);
  return decodedBytes(header, decoding) + frame * (animation ? header.frames : 1) * OUTPUT_COPIES;
}
