import { crc32 } from 'node:zlib';
import { expect, it } from 'vitest';
import { TruesizeError } from '../../src/base/errors.ts';
import { ByteReader } from '../../src/bytes/byte-reader.ts';
import { fieldsOf } from '../../tools/fuzz/fields.ts';
import { mutate } from '../../tools/fuzz/mutate.ts';
import { Random } from '../../tools/fuzz/random.ts';
import { runRounds } from '../../tools/fuzz/run.ts';
import { bytes, le16 } from '../support/bytes.ts';
import { toSharp, waves } from '../support/images.ts';

const seed = bytes('x'.repeat(500), le16(3), 'abc');
const countIn = (input) => new ByteReader(input, 'toy', 'little').seek(500).u16();
const toy = (check) => ({
  name: 'toy',
  kind: 'binary',
  seeds: () => [seed],
  parse: async (input) => countIn(input),
  check,
});

it('finds the fields that a parser reads', async () => {
  expect(await fieldsOf(seed, async (input) => countIn(input))).toEqual([
    { at: 500, size: 2, order: 'little' },
  ]);
});

it('finds a fault that only a count of zero brings out', async () => {
  await expect(
    runRounds(
      toy(async (input) => Array(countIn(input) - 1)),
      90,
    ),
  ).rejects.toThrow('ended in a fault');
});

it("does not take a 5xx error of the service's for a refusal", async () => {
  await expect(
    runRounds(
      toy(() => Promise.reject(new TruesizeError('internal', 'A fault.'))),
      1,
    ),
  ).rejects.toThrow('Round 0');
});

it("gets a change past a PNG's checksum", async () => {
  const file = await toSharp(waves(4, 4)).png().toBuffer();
  const seed = { bytes: file, fields: [{ at: 16, size: 4, order: 'big' }] };
  const widened = Array.from({ length: 20 }, (_, i) => mutate(seed, 'binary', new Random(`${i}`))).find(
    (copy) => copy.length === file.length && copy.readUInt32BE(16) !== 4,
  );
  expect(widened.readUInt32BE(29)).toBe(crc32(widened.subarray(12, 29)));
});
