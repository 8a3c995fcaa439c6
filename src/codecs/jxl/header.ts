import { CODESTREAM_SIGNATURE } from '../../containers/jxl-boxes.ts';

// What libvips does not say of a file's channels is read from its headers (ISO/IEC 18181-1, annex D).

/** One of a number's four forms: what it starts from, and the bits that are added to that. */
type Form = readonly [least: number, bits?: number];

class Fields {
  readonly #bytes: Uint8Array;
  position = 8 * CODESTREAM_SIGNATURE.length;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  bits(count = 1): number {
    let value = 0;
    for (let i = 0; i < count; i++, this.position++)
      value += ((this.#bytes[this.position >> 3] >> (this.position & 7)) & 1) * 2 ** i;
    return value;
  }

  number(...forms: Form[]): number {
    const [least, bits = 0] = forms[this.bits(2)];
    return least + this.bits(bits);
  }
}

/** Skips a size: a height, then a ratio or else a width. Multiples of 8 have a shorter form. */
function skipSize(fields: Fields, skipSide: (isInEights: boolean) => void): void {
  const isInEights = fields.bits() === 1;
  skipSide(isInEights);
  if (fields.bits(3) === 0) skipSide(isInEights);
}

const skipImageSize = (fields: Fields): void =>
  skipSize(fields, (isInEights) =>
    isInEights ? fields.bits(5) : fields.number([1, 9], [1, 13], [1, 18], [1, 30]),
  );

function skipExtraFields(fields: Fields): void {
  // The orientation; then an intrinsic size, a preview's, and an animation's rate, loops and timecodes.
  fields.bits(3);
  if (fields.bits()) skipImageSize(fields);
  if (fields.bits()) {
    skipSize(fields, (isInEights) =>
      isInEights
        ? fields.number([16], [32], [1, 5], [33, 9])
        : fields.number([1, 6], [65, 8], [321, 10], [1345, 12]),
    );
  }
  if (!fields.bits()) return;
  fields.number([100], [1000], [1, 10], [1, 30]);
  fields.number([1], [1001], [1, 8], [1, 10]);
  fields.number([0], [0, 3], [0, 16], [0, 32]);
  fields.bits();
}

function skipBitDepth(fields: Fields): void {
  const isFloat = fields.bits();
  fields.number([0], [0], [0], [1, 6]);
  if (isFloat) fields.bits(4);
}

type ExtraKind = 'alpha' | 'premultiplied alpha' | 'black ink' | 'other';

const ALPHA = 0;
const BLACK = 4;

/** Only alpha is read to its end. */
function readExtraChannel(fields: Fields): ExtraKind {
  if (fields.bits()) return 'alpha';
  const kind = fields.number([0], [1], [2, 4], [18, 6]);
  if (kind !== ALPHA) return kind === BLACK ? 'black ink' : 'other';
  skipBitDepth(fields);
  // Its subsampling, and its name.
  fields.number([0], [3], [4], [1, 3]);
  fields.bits(8 * fields.number([0], [0, 4], [16, 5], [48, 10]));
  return fields.bits() ? 'premultiplied alpha' : 'alpha';
}

export interface ImageMetadata {
  readonly extraChannels: number;
  readonly firstExtra?: ExtraKind;
  /**
   * A copy of the file that claims 12 bits. For a lossy 8-bit file with a profile, libvips gives linear light at 8
   * bits, which ruins shadows. Such a file's depth is only a hint, so it can safely be raised.
   */
  readonly deepened?: Buffer;
}

export function readImageMetadata(codestream: Buffer): ImageMetadata {
  const fields = new Fields(codestream);
  skipImageSize(fields);
  if (fields.bits()) return { extraChannels: 0 };
  if (fields.bits()) skipExtraFields(fields);
  const depthAt = fields.position;
  const isEightBits = fields.bits(3) === 0;
  fields.position = depthAt;
  skipBitDepth(fields);
  fields.bits();
  const extraChannels = fields.number([0], [1], [2, 4], [1, 12]);
  const firstExtra = extraChannels > 0 ? readExtraChannel(fields) : undefined;
  // The three flags say that the file is in XYB, does not have the default colours, and has a profile.
  const isLinearised = firstExtra !== 'other' && fields.bits(3) === 0b101;
  if (!isEightBits || !isLinearised) return { extraChannels, firstExtra };
  const [deepened, twelveAt] = [Buffer.from(codestream), depthAt + 2];
  deepened[twelveAt >> 3] |= 1 << (twelveAt & 7);
  return { extraChannels, firstExtra, deepened };
}
