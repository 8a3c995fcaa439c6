import type { ByteReader } from '../../bytes/byte-reader.ts';
import { halfValues } from '../../packing/floats.ts';
import { type Expander, type Plane, planeBytes } from './chunk.ts';
import { readerOf, SAMPLE_TYPE } from './header.ts';

const SIDE = 4;

/** A shift from this one up marks a block of one value. */
const FLAT_SHIFT = 13;

/**
 * A block has its first sample, then fields of six bits: a shift, and the differences down its first column and from
 * each column to the next. Samples are in a form that sorts as integers do.
 */
function readBlock(reader: ByteReader, block: Uint16Array): void {
  const start = reader.position;
  const { data } = reader;
  block.fill((reader.u8() << 8) | reader.u8());
  const shift = reader.u8() >> 2;
  if (shift >= FLAT_SHIFT) return;
  reader.skip(11);
  for (let i = 1, bit = 22; i < SIDE * SIDE; i++, bit += 6) {
    const at = start + (bit >> 3);
    const difference = (((data[at] << 8) | data[at + 1]) >> (10 - (bit & 7))) & 63;
    const place = (i % SIDE) * SIDE + (i >> 2);
    block[place] = block[place - (i < SIDE ? SIDE : 1)] + ((difference - 32) << shift);
  }
}

function readHalves(reader: ByteReader, { width, height, channel }: Plane): Float32Array {
  const floats = new Float32Array(width * height);
  const block = new Uint16Array(SIDE * SIDE);
  const values = halfValues();
  for (let top = 0; top < height; top += SIDE) {
    for (let left = 0; left < width; left += SIDE) {
      readBlock(reader, block);
      for (let y = 0; y < SIDE && top + y < height; y++) {
        for (let x = 0; x < SIDE && left + x < width; x++) {
          const word = block[y * SIDE + x];
          const value = values[word & 0x8000 ? word & 0x7fff : word ^ 0xffff];
          floats[(top + y) * width + left + x] = channel.perceptual ? 8 * Math.log(value) : value;
        }
      }
    }
  }
  return floats;
}

/** Only halves are compressed. */
export const expandB44: Expander = (data, { planes }) => {
  const reader = readerOf(data);
  return planes.map((plane) =>
    plane.channel.type === SAMPLE_TYPE.half
      ? readHalves(reader, plane)
      : new Uint8Array(reader.bytes(planeBytes(plane))),
  );
};
