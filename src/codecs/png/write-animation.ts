import { bytesOf, bytesPerSample, type Raster, SAMPLE_TYPES, sampleTypeOf } from '../../base/raster.ts';
import { latin1, uint16s, uint32s } from '../../bytes/big-endian.ts';
import { PNG_SIGNATURE, pngChunks, writePngChunk } from '../../containers/png-chunks.ts';
import { changedPart, cutOut, type Rectangle } from '../shared/changes.ts';
import { ticksFor } from '../shared/delays.ts';
import { DISPOSAL } from '../shared/play.ts';
import type { EncodeSettings, FramesInput } from '../writer.ts';
import { encodePng } from './write.ts';

const LARGEST_FIELD = 65535;

/** A frame replaces its rectangle, alpha included, instead of being laid over it. */
const REPLACES = 0;

function changesBetween({ data: before }: Raster, frame: Raster): Rectangle {
  const { data, channels } = frame;
  const differs = (pixel: number) => {
    for (let at = pixel * channels; at < (pixel + 1) * channels; at++)
      if (data[at] !== before[at]) return true;
    return false;
  };
  return changedPart(frame, differs);
}

function partOf({ data, width, channels, palette }: Raster, part: Rectangle): Raster {
  const type = sampleTypeOf(data);
  const { buffer } = cutOut(bytesOf(data), width, part, channels * bytesPerSample(type));
  return {
    width: part.width,
    height: part.height,
    channels,
    palette,
    data: new SAMPLE_TYPES[type].array(buffer as ArrayBuffer),
  };
}

/** A delay is a fraction of a second, whose parts have 16 bits. */
function delayFraction(milliseconds: number): Buffer {
  const tick = milliseconds <= LARGEST_FIELD ? 1 : 100;
  return uint16s(Math.min(LARGEST_FIELD, ticksFor(milliseconds, tick)), 1000 / tick);
}

/** Each frame's changes are encoded as a still, whose pixel chunks are then taken. The first is also the ordinary picture. */
export async function encodeApng(
  { frames, animation }: FramesInput,
  settings: EncodeSettings,
): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [latin1(PNG_SIGNATURE)];
  let sequence = 0;
  const addNumbered = (type: string, ...parts: Uint8Array[]) =>
    chunks.push(writePngChunk(type, Buffer.concat([uint32s(sequence++), ...parts])));
  for (const [i, frame] of frames.entries()) {
    const part = i === 0 ? { ...frame, left: 0, top: 0 } : changesBetween(frames[i - 1], frame);
    const still = pngChunks(await encodePng(partOf(frame, part), settings));
    const pixels = Buffer.concat(still.filter(({ type }) => type === 'IDAT').map(({ data }) => data));
    if (i === 0) {
      const opening = still.slice(
        0,
        still.findIndex(({ type }) => type === 'IDAT'),
      );
      chunks.push(...opening.map(({ type, data }) => writePngChunk(type, data)));
      chunks.push(writePngChunk('acTL', uint32s(frames.length, Math.min(2 ** 31 - 1, animation.loop))));
    }
    const place = uint32s(part.width, part.height, part.left, part.top);
    addNumbered('fcTL', place, delayFraction(animation.delays[i]), Uint8Array.of(DISPOSAL.none, REPLACES));
    if (i === 0) chunks.push(writePngChunk('IDAT', pixels));
    else addNumbered('fdAT', pixels);
  }
  return Buffer.concat([...chunks, writePngChunk('IEND', new Uint8Array())]);
}
