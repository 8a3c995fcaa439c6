import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ByteReader } from '../../src/bytes/byte-reader.ts';
import { PACKBITS, packBits, unpackBits } from '../../src/packing/packbits.ts';
import { compressRuns, expandRuns, FLAGGED_REPEATS } from '../../src/packing/runs.ts';

const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');

function unpacked(packed, length) {
  const target = Buffer.alloc(length);
  unpackBits(new ByteReader(hex(packed), 'Test'), target);
  return target;
}

describe('PackBits', () => {
  // The worked example of Apple's Technical Note 1023, which TIFF 6.0 repeats.
  const packed = 'FE AA 02 80 00 2A FD AA 03 80 00 2A 22 F7 AA';
  const plain = hex('AA AA AA 80 00 2A AA AA AA AA 80 00 2A 22 AA AA AA AA AA AA AA AA AA AA');

  it("unpacks Apple's example", () => expect(unpacked(packed, 24)).toEqual(plain));

  it("packs Apple's example", () => expect(packBits(plain)).toEqual(hex(packed)));

  it('passes over the control value 128', () => expect(unpacked('80 FF 07', 2)).toEqual(hex('07 07')));

  it.each([
    ['FD 07', /run of pixels is too long/],
    ['02 07 07', /cut short/],
    ['FF 07', /cut short/],
    ['FE', /cut short/],
  ])('refuses %s as three bytes', (bytes, message) => expect(() => unpacked(bytes, 3)).toThrow(message));
});

it('counts units of several bytes', () => {
  const packed = compressRuns(FLAGGED_REPEATS, hex('010203 010203 010203 010204'), { unit: 3 });
  expect(packed).toEqual(hex('82 010203 00 010204'));
});

it('loses nothing, whatever the mix of runs', () => {
  const runs = fc.array(fc.tuple(fc.nat(2), fc.oneof(fc.nat(4), fc.nat(700))), { maxLength: 60 });
  const shapes = fc.record({ unit: fc.integer({ min: 1, max: 4 }), controlSize: fc.constantFrom(1, 2) });
  fc.assert(
    fc.property(runs, shapes, fc.constantFrom(PACKBITS, FLAGGED_REPEATS), (pairs, shape, code) => {
      const all = Buffer.concat(pairs.map(([value, count]) => Buffer.alloc(count, value)));
      const source = all.subarray(all.length % shape.unit);
      const reader = new ByteReader(compressRuns(code, source, shape), 'Test');
      const target = Buffer.alloc(source.length);
      expandRuns(code, reader, target, shape);
      expect([target.equals(source), reader.remaining]).toEqual([true, 0]);
    }),
  );
});
