const HEADER_SIZE = 128;
const LONGEST_NAME = 63;

/**
 * The data fork of a MacBinary file of one of these Finder types, or else the bytes as they are.
 * Whatever follows the fork stays on, since old writers misstate its length and the formats mark their own end.
 */
export function withoutMacBinary(bytes: Buffer, ...types: string[]): Buffer {
  const wrapped =
    bytes.length >= HEADER_SIZE &&
    bytes[0] === 0 &&
    bytes[1] >= 1 &&
    bytes[1] <= LONGEST_NAME &&
    types.includes(bytes.toString('latin1', 65, 69));
  return wrapped ? bytes.subarray(HEADER_SIZE) : bytes;
}
