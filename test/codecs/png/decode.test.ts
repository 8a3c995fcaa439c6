import { deflateSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { bytesOf } from '../../../src/base/raster.ts';
import { rasterOfStream } from '../../../src/base/rows.ts';
import { readPlain } from '../../../src/codecs/png/decode.ts';
import { png } from '../../../src/codecs/png/index.ts';
import { DecoderDeclined } from '../../../src/codecs/shared/declined.ts';
import { PNG_SIGNATURE, pngChunks, writePngChunk } from '../../../src/containers/png-chunks.ts';
import { withChannels } from '../../../src/operations/convert.ts';
import { be32, bytes } from '../../support/bytes.ts';
import { decoded, noise } from '../../support/images.ts';

const [WIDTH, HEIGHT] = [331, 230];

/** Any bytes are a sound picture under any filter. */
function pngOfNoise(colourType, channels, bits, filterOf = (y) => y % 5, rows = HEIGHT, chunks = []) {
  const length = Math.ceil((WIDTH * channels * bits) / 8) + 1;
  const { data } = noise(length, rows, 1);
  for (let y = 0; y < rows; y++) data[y * length] = filterOf(y);
  const deflated = deflateSync(data, { level: 1 });
  return bytes(
    PNG_SIGNATURE,
    writePngChunk('IHDR', bytes(be32(WIDTH, HEIGHT), bits, colourType, 0, 0, 0)),
    chunks,
    [deflated.subarray(0, 1000), deflated.subarray(1000)].map((part) => writePngChunk('IDAT', part)),
    writePngChunk('IEND', bytes()),
  );
}

const ours = (file) => rasterOfStream(readPlain(file, pngChunks(file)).rows);

describe('the PNG decoder', () => {
  const kinds = [
    [0, 1],
    [4, 2],
    [2, 3],
    [6, 4],
  ].flatMap((kind) => [8, 16].map((bits) => [...kind, bits]));

  it.each(kinds)(
    'agrees with sharp on every filter, for colour type %i, %i channels and %i bits',
    async (...kind) => {
      const file = pngOfNoise(...kind);
      const expected = await decoded(file);
      expect(bytesOf(withChannels(ours(file), expected.channels).data).equals(bytesOf(expected.data))).toBe(
        true,
      );
    },
  );

  const table = (type, length) => writePngChunk(type, noise(length, 1, 1, 'uint8', length).data);
  const indexed = [1, 2, 4, 8].flatMap((bits) => [
    ['grey', bits, 0, []],
    ['grey with a colour key', bits, 0, [writePngChunk('tRNS', Uint8Array.of(0, 1))]],
    ['a palette', bits, 3, [table('PLTE', 3 << bits)]],
    ['a palette with alpha', bits, 3, [table('PLTE', 3 << bits), table('tRNS', 2 ** bits - 1)]],
  ]);

  it.each(indexed)('agrees with sharp on %s of %i bits', async (_, bits, colourType, chunks) => {
    const file = pngOfNoise(colourType, 1, bits, undefined, HEIGHT, chunks);
    const expected = await decoded(file);
    expect(withChannels(ours(file), 4).data).toEqual(withChannels(expected, 4).data);
  });

  it.each([
    ['a filter that does not exist', pngOfNoise(2, 3, 8, (y) => (y === 200 ? 5 : 0))],
    [
      'a wrong checksum',
      pngOfNoise(2, 3, 8).map((byte, i, { length }) => (i === length - 13 ? ~byte : byte)),
    ],
    ['too few rows', pngOfNoise(2, 3, 8, undefined, HEIGHT - 1)],
  ])('leaves %s to sharp, which refuses it', async (_, file) => {
    expect(() => ours(file)).toThrow(DecoderDeclined);
    await expect((await png.reader.open(file, 0)).decode()).rejects.toMatchObject({
      code: 'damaged_image',
    });
  });
});
