import { hasText } from '../bytes/byte-reader.ts';

const HEADER_SIZE = 128;
const LONGEST_NAME = 63;
const TYPE_AT = 65;

/**
 * Gives the data fork of a MacBinary file of this Finder type, and any other bytes unchanged. The fork is not cut to
 * its stated length, since old writers get that wrong and the formats mark their own end.
 */
export function withoutMacBinary(bytes: Buffer, type: string): Buffer {
  const wrapped =
    bytes.length >= HEADER_SIZE &&
    bytes[0] === 0 &&
    bytes[1] >= 1 &&
    bytes[1] <= LONGEST_NAME &&
    hasText(bytes, TYPE_AT, type);
  return wrapped ? bytes.subarray(HEADER_SIZE) : bytes;
}
