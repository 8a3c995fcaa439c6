import { constants, deflateSync, inflateSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { attempt } from '../../src/base/attempt.ts';
import { piecesOf } from '../../src/bytes/pieces.ts';
import { deflate } from '../../src/codecs/compression/deflate.ts';
import { Expander } from '../../src/codecs/compression/expander.ts';
import { noise, seededRandom } from '../support/images.ts';

const random = seededRandom(7);
const below = (count) => Math.floor(count * random());

const runs = (count, longest) =>
  Buffer.concat(Array.from({ length: count }, () => Buffer.alloc(1 + below(longest), below(256))));

/** Literals of unequal counts among repeats of every length and distance. */
function repeats(length) {
  const data = Buffer.alloc(length);
  for (let at = 0; at < length; ) {
    const distance = Math.ceil(2 ** (15 * random()));
    if (random() < 0.7 || distance > at) data[at++] = 256 * random() ** 6;
    else
      for (let left = 2 ** (8.2 * random()); left > 0 && at < length; left--, at++)
        data[at] = data[at - distance];
  }
  return data;
}

const KINDS = [
  ['one byte', Buffer.of(9)],
  ['runs of every length', Buffer.concat(Array.from({ length: 600 }, (_, i) => Buffer.alloc(i + 1, i)))],
  ['short runs over several blocks', runs(100_000, 6)],
  ['one run over several blocks', Buffer.alloc(2 ** 19, 255)],
  ['noise', Buffer.from(noise(400, 400, 1).data)],
  // Counts that grow like this give the deepest Huffman tree.
  [
    'symbols of very unequal counts',
    Buffer.from(Array.from({ length: 120_000 }, (_, i) => (i % 2 ? 255 : Math.clz32(i & -i)))),
  ],
  ['repeats', repeats(700_000)],
];

describe('deflating', () => {
  it.each(KINDS)('%s gives what zlib inflates to the same', (_, data) => {
    const searches = [1, 2, 3, 4, 6, 8].map((pixelBytes) => ({
      pixelBytes,
      rowBytes: 1 + pixelBytes * (1 + below(9000 / pixelBytes ** 3)),
      tries: 8,
    }));
    for (const search of [undefined, ...searches])
      expect(inflateSync(deflate(data, search)).equals(data)).toBe(true);
  });
});

/** Undefined unless the stream is whole and sound. */
function inflated(stream, pieceBytes = 8192, readBytes = 50_000) {
  const expander = new Expander(readBytes).start('zlib', piecesOf(stream, pieceBytes));
  const parts = [];
  do parts.push(Buffer.from(expander.read(readBytes)));
  while (parts.at(-1).length === readBytes);
  return expander.endsSoundly() ? Buffer.concat(parts) : undefined;
}

describe('inflating', () => {
  const SETTINGS = [
    { level: 0 },
    { level: 1, memLevel: 1 },
    { level: 9, memLevel: 9 },
    ...[constants.Z_FIXED, constants.Z_HUFFMAN_ONLY, constants.Z_RLE].map((strategy) => ({ strategy })),
  ];

  it.each(KINDS)('gives back %s, however zlib has deflated it', (_, data) => {
    for (const settings of SETTINGS) {
      const [pieceBytes, readBytes] = [
        Math.ceil(2 ** (3 + 15 * random())),
        Math.ceil(2 ** (6 + 13 * random())),
      ];
      expect(inflated(deflateSync(data, settings), pieceBytes, readBytes)?.equals(data)).toBe(true);
    }
  });

  it('takes no stream that is cut short', () => {
    for (const settings of SETTINGS) {
      const stream = deflateSync(repeats(400), settings);
      for (let length = 0; length < stream.length; length++)
        expect(inflated(stream.subarray(0, length))).toBeUndefined();
    }
  });

  it('takes a changed stream only where zlib does', () => {
    for (const settings of SETTINGS) {
      const stream = deflateSync(repeats(3000), settings);
      for (let round = 0; round < 300; round++) {
        const changed = Buffer.from(stream);
        changed[2 + below(Math.min(stream.length - 2, round + 1))] ^= 1 << below(8);
        expect(inflated(changed)?.toString('hex')).toBe(attempt(() => inflateSync(changed).toString('hex')));
      }
    }
  });
});
