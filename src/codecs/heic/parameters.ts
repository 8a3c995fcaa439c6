import { damaged } from '../../base/errors.ts';
import type { Size } from '../../base/raster.ts';
import { BitReader } from '../../bytes/bit-reader.ts';
import { ByteReader } from '../../bytes/byte-reader.ts';

// HEVC's sequence parameter set (H.265, 7.3.2.2), which gives the coded picture's shape. It may also name its colours.

const UNIT_LISTS_AT = 22;
const SEQUENCE_PARAMETERS = 33;

/** The units in an `hvcC` box. */
export function unitsIn(settings: Buffer): Uint8Array[] {
  const reader = new ByteReader(settings, 'HEIC').seek(UNIT_LISTS_AT);
  return Array.from({ length: reader.u8() }).flatMap(() =>
    Array.from({ length: reader.skip(1).u16() }, () => reader.bytes(reader.u16())),
  );
}

/** Removes the bytes that keep a unit from looking like a start code. */
const unescaped = (unit: Uint8Array): Uint8Array =>
  unit.filter((byte, i, all) => byte !== 3 || all[i - 1] !== 0 || all[i - 2] !== 0);

/** No count in a valid parameter set is higher than this. */
const MOST_COUNT = 64;

class Fields extends BitReader {
  skip(count: number): void {
    this.position += count;
  }

  /** An Exp-Golomb code. */
  number(): number {
    let zeros = 0;
    while (this.take(1) === 0) if (++zeros > 16) throw damaged('HEIC', 'its decoder settings are cut short');
    return zeros && 2 ** zeros - 1 + this.take(zeros);
  }

  count(): number {
    return Math.min(MOST_COUNT, this.number());
  }

  skipNumbers(count: number): void {
    for (let left = count; left > 0; left--) this.number();
  }
}

const PROFILE_BITS = 88;
const LEVEL_BITS = 8;

function skipProfiles(fields: Fields, layers: number): void {
  fields.skip(PROFILE_BITS + LEVEL_BITS);
  let bits = layers > 0 ? 2 * (8 - layers) : 0;
  for (let left = layers; left > 0; left--)
    bits += fields.take(1) * PROFILE_BITS + fields.take(1) * LEVEL_BITS;
  fields.skip(bits);
}

function skipScalingLists(fields: Fields): void {
  for (let size = 0; size < 4; size++) {
    for (let left = size === 3 ? 2 : 6; left > 0; left--)
      fields.skipNumbers(fields.take(1) ? [16, 64, 65, 65][size] : 1);
  }
}

function skipReferenceSets(fields: Fields): void {
  for (let set = 0, sets = fields.count(), pictures = 0; set < sets; set++) {
    if (set > 0 && fields.take(1)) {
      fields.skip(1);
      fields.number();
      pictures = Array.from({ length: pictures + 1 }, () => fields.take(1) || fields.take(1)).filter(
        Boolean,
      ).length;
      continue;
    }
    pictures = fields.count() + fields.count();
    for (let left = pictures; left > 0; left--, fields.skip(1)) fields.number();
  }
}

interface Shape extends Size {
  /** It has 8 bits, and chroma that is halved both ways. */
  readonly isUsual: boolean;
}

/** Passes all fields before the video usability information. */
function readShape(fields: Fields): Shape {
  fields.skip(20);
  const layers = fields.take(4) >> 1;
  skipProfiles(fields, layers);
  fields.number();
  const chroma = fields.number();
  if (chroma === 3) fields.skip(1);
  const size = { width: fields.number(), height: fields.number() };
  fields.skipNumbers(4 * fields.take(1));
  const extraBits = fields.number() + fields.number();
  const orderBits = fields.number() + 4;
  fields.skipNumbers(3 * (fields.take(1) ? layers + 1 : 1) + 6);
  if (fields.take(1) && fields.take(1)) skipScalingLists(fields);
  fields.skip(2);
  if (fields.take(1)) {
    fields.skip(8);
    fields.skipNumbers(2);
    fields.skip(1);
  }
  skipReferenceSets(fields);
  if (fields.take(1)) fields.skip(fields.count() * (orderBits + 1));
  fields.skip(2);
  return { ...size, isUsual: chroma === 1 && extraBits === 0 };
}

const STATED_PIXEL_SHAPE = 255;
const UNSPECIFIED = 2;

interface Colours {
  readonly fullRange: boolean;
  readonly matrix: number;
  readonly codePoints?: [primaries: number, transfer: number];
}

/** Reads the start of the video usability information. */
function readColours(fields: Fields): Colours {
  const unstated = { fullRange: false, matrix: UNSPECIFIED };
  if (!fields.take(1)) return unstated;
  if (fields.take(1) && fields.take(8) === STATED_PIXEL_SHAPE) fields.skip(32);
  fields.skip(fields.take(1));
  if (!fields.take(1)) return unstated;
  const fullRange = (fields.take(4) & 1) === 1;
  if (!fields.take(1)) return { ...unstated, fullRange };
  return { fullRange, codePoints: [fields.take(8), fields.take(8)], matrix: fields.take(8) };
}

/** The tiles of a grid share one box. */
const known = new WeakMap<Buffer, Shape & Colours>();

/** Undefined unless an `hvcC` box has exactly one such set. Throws if it is damaged. */
export function readSequence(settings: Buffer): (Shape & Colours) | undefined {
  if (known.has(settings)) return known.get(settings);
  const [unit, second] = unitsIn(settings).filter((own) => own[0] >> 1 === SEQUENCE_PARAMETERS);
  if (!unit || second) return undefined;
  const fields = new Fields(unescaped(unit));
  return known.set(settings, { ...readShape(fields), ...readColours(fields) }).get(settings);
}
