import { damaged } from '../../base/errors.ts';
import { BitReader } from '../../bytes/bit-reader.ts';
import { ByteReader } from '../../bytes/byte-reader.ts';

// A file without a `colr` box may still name its colours, deep in HEVC's sequence parameter set (H.265, 7.3.2.2).

const UNIT_LISTS_AT = 22;
const SEQUENCE_PARAMETERS = 33;

/** Gives the parameter set without the escape bytes that keep it from looking like a start code. */
function parameterSetIn(settings: Buffer): Uint8Array | undefined {
  const reader = new ByteReader(settings, 'HEIC').seek(UNIT_LISTS_AT);
  for (let lists = reader.u8(); lists > 0; lists--) {
    const type = reader.u8() & 63;
    const units = Array.from({ length: reader.u16() }, () => reader.bytes(reader.u16()));
    if (type === SEQUENCE_PARAMETERS)
      return units[0].filter((byte, i, all) => byte !== 3 || all[i - 1] !== 0 || all[i - 2] !== 0);
  }
  return undefined;
}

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

/** Skips all fields before the video usability information. */
function skipCoding(fields: Fields): void {
  fields.skip(20);
  const layers = fields.take(4) >> 1;
  skipProfiles(fields, layers);
  fields.number();
  if (fields.number() === 3) fields.skip(1);
  fields.skipNumbers(2);
  fields.skipNumbers(4 * fields.take(1) + 2);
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
}

const STATED_PIXEL_SHAPE = 255;

/** The primaries and the transfer that an `hvcC` box names. Throws if it is damaged. */
export function codePointsIn(settings: Buffer): [primaries: number, transfer: number] | undefined {
  const parameters = parameterSetIn(settings);
  if (!parameters) return undefined;
  const fields = new Fields(parameters);
  skipCoding(fields);
  if (!fields.take(1)) return undefined;
  if (fields.take(1) && fields.take(8) === STATED_PIXEL_SHAPE) fields.skip(32);
  fields.skip(fields.take(1));
  if (!fields.take(1)) return undefined;
  fields.skip(4);
  return fields.take(1) ? [fields.take(8), fields.take(8)] : undefined;
}
