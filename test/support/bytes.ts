/** Joins fields: strings as Latin-1, numbers as single bytes, and arrays of any of these. */
export const bytes = (...parts) =>
  Buffer.concat(
    parts.map((part) => {
      if (typeof part === 'string') return Buffer.from(part, 'latin1');
      if (typeof part === 'number') return Buffer.of(part);
      return Array.isArray(part) ? bytes(...part) : part;
    }),
  );

export const hex = (text) => Buffer.from(text.replace(/\s/g, ''), 'hex');

export const zeros = (count) => Buffer.alloc(count);

/** Negative values come out in two's complement. */
const integers =
  (size, littleEndian) =>
  (...values) =>
    bytes(
      values.map((value) => {
        const field = Buffer.alloc(8);
        field.writeBigInt64LE(BigInt(value));
        return littleEndian ? field.subarray(0, size) : field.subarray(0, size).reverse();
      }),
    );

export const [be16, be32, be64] = [2, 4, 8].map((size) => integers(size, false));
export const [le16, le32] = [2, 4].map((size) => integers(size, true));

/** A Macintosh file of this Finder type, wrapped for travel. */
export const macBinary = (type, fork) =>
  bytes(
    0,
    4,
    'name',
    zeros(59),
    type,
    'MAKR',
    zeros(10),
    be32(fork.length, 0),
    zeros(37),
    fork,
    zeros(-fork.length & 127),
  );
