import { hasText } from '../bytes/byte-reader.ts';

const HEADER_SIZE = 128;
const LONGEST_NAME = 63;
const TYPE_AT = 65;

/**
 * The data fork of a MacBinary file of this Finder type, or else the bytes as they are.
 * Whatever follows the fork stays on, since old writers misstate its length and the formats mark their own end.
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
