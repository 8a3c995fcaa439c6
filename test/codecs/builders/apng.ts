import { deflateSync } from 'node:zlib';
import { latin1, uint16s, uint32s } from '../../../src/bytes/big-endian.ts';
import { PNG_SIGNATURE, writePngChunk } from '../../../src/containers/png-chunks.ts';

/** An animation of two pixels by one. `cover` is an ordinary picture that is no part of it. */
export function apngOf(frames, { cover, colourType = 6, count = frames.length } = {}) {
  let sequence = 0;
  const row = (pixels) => deflateSync(Buffer.from([0, ...pixels.flat()]));
  const chunks = frames.flatMap(({ pixels, left = 0, delay = [1, 10], disposal = 0, blend = 0 }, i) => [
    [
      'fcTL',
      uint32s(sequence++, pixels.length, 1, left, 0),
      uint16s(...delay),
      Uint8Array.of(disposal, blend),
    ],
    i === 0 && !cover ? ['IDAT', row(pixels)] : ['fdAT', uint32s(sequence++), row(pixels)],
  ]);
  const all = [
    ['IHDR', uint32s(2, 1), Uint8Array.of(8, colourType, 0, 0, 0)],
    ['acTL', uint32s(count, 3)],
    ...(cover ? [['IDAT', row(cover)]] : []),
    ...chunks,
    ['IEND'],
  ];
  return Buffer.concat([
    latin1(PNG_SIGNATURE),
    ...all.map(([type, ...parts]) => writePngChunk(type, Buffer.concat(parts))),
  ]);
}
