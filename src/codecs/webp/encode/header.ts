import type { Size } from '../../../base/raster.ts';
import { FIXED_BYTES, START_CODE } from '../frame-header.ts';
import { EVEN, SEGMENTS, TOKEN_PROBABILITIES, UPDATE_PROBABILITIES } from '../tables.ts';
import { FIRST_PROBABILITY, fixedToken } from './codes.ts';
import type { Quantisation } from './segments.ts';

// RFC 6386, sections 9 and 19.2.

/** The tokens of a key frame's header, which opens the first partition. */
export function headerTokens(
  { indices, filterLevels, offsets }: Quantisation,
  probabilities: Uint8Array,
  marksEmpty: boolean,
): Uint16Array {
  const tokens: number[] = [];
  function unsigned(bits: number, value: number | boolean): void {
    for (let bit = bits - 1; bit >= 0; bit--) tokens.push(fixedToken(EVEN, (Number(value) >> bit) & 1));
  }
  function signedIfAny(bits: number, value = 0): void {
    unsigned(1, value !== 0);
    if (value !== 0) unsigned(bits + 1, 2 * Math.abs(value) + Number(value < 0));
  }
  // There is one colour space, and the decoder must clamp.
  unsigned(2, 0);
  unsigned(1, indices.length > 1);
  if (indices.length > 1) {
    // A map of segments follows, and so do their settings, as absolute values.
    unsigned(3, 0b111);
    for (let i = 0; i < SEGMENTS; i++) signedIfAny(7, indices[i]);
    for (let i = 0; i < SEGMENTS; i++) signedIfAny(6, filterLevels[i]);
    for (let i = 0; i < SEGMENTS - 1; i++) unsigned(9, 256 + probabilities[FIRST_PROBABILITY.segments + i]);
  }
  // The normal loop filter. At a level of 0 it would be off in every segment.
  unsigned(1, 0);
  unsigned(6, Math.max(...filterLevels));
  // Its sharpness is 0, its level does not depend on the mode, and there is one partition of tokens.
  unsigned(3 + 1 + 2, 0);
  unsigned(7, indices[0]);
  for (const offset of offsets) signedIfAny(4, offset);
  // No later frame keeps the probabilities.
  unsigned(1, 0);
  for (let i = 0; i < TOKEN_PROBABILITIES.length; i++) {
    const changes = probabilities[i] !== TOKEN_PROBABILITIES[i];
    tokens.push(fixedToken(UPDATE_PROBABILITIES[i], changes));
    if (changes) unsigned(8, probabilities[i]);
  }
  unsigned(1, marksEmpty);
  if (marksEmpty) unsigned(8, probabilities[FIRST_PROBABILITY.empty]);
  return Uint16Array.from(tokens);
}

/** The bytes before the first partition: a shown key frame of version 0, that partition's length, and the size. */
export function fixedHeader({ width, height }: Size, partitionBytes: number): Buffer {
  const header = Buffer.alloc(FIXED_BYTES);
  header.writeUIntLE(0x10 | (partitionBytes << 5), 0, 3);
  header.write(START_CODE, 3, 'latin1');
  header.writeUInt16LE(width, 6);
  header.writeUInt16LE(height, 8);
  return header;
}
