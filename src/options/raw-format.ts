import { invalidParameter, quote } from '../base/errors.ts';
import { RAW_ORDERS, type RawFields, type RawFormat, type RawSamples } from '../codecs/raw/read.ts';
import { MASKS_555 } from '../packing/pixel-formats.ts';

/** What the words of a description have said. */
interface RawFacts {
  width?: number;
  height?: number;
  order?: string;
  /** The bits of a sample or of a pixel. The rest of the description tells which. */
  bits?: number;
  sampleBits?: RawSamples['sampleBits'];
  masks?: readonly number[];
  byteOrder?: RawFormat['byteOrder'];
  rows?: RawFormat['rows'];
  pitch?: number;
  offset?: number;
}

const wrong = (problem: string) =>
  invalidParameter(
    `raw ${problem}. It takes a size, the channels (grey, greya, rgb, rgba, bgr, bgra, argb, rgbx, rgb565, rgb555) and ` +
      'a sample type (uint8, uint16, float32), as in raw=640x480,rgb,uint16; then perhaps be, bottom-up, ' +
      'pitch=BYTES, offset=BYTES or masks=f800:7e0:1f.',
  );

function orderOf(count: number): string {
  if (!RAW_ORDERS[count - 1]) throw wrong(`must have 1 to 4 channels, not ${count}`);
  return RAW_ORDERS[count - 1];
}

const withBits = (digits?: string): RawFacts => (digits ? { bits: Number(digits) } : {});

function highColour(order: string, layout: string): RawFacts {
  const masks = layout === '565' ? [0xf800, 0x07e0, 0x001f] : MASKS_555;
  return { masks: order === 'bgr' ? masks.toReversed() : masks };
}

/** Each word's spellings, with those of sharp, FFmpeg and NumPy among them. Hyphens have been dropped. */
const WORDS: readonly (readonly [RegExp, (...parts: string[]) => RawFacts])[] = [
  [/^(\d+)[x×*](\d+)$/, (width, height) => ({ width: Number(width), height: Number(height) })],
  [
    /^(\d+)[x×*](\d+)[x×*](\d+)$/,
    (w, h, count) => ({ width: Number(w), height: Number(h), order: orderOf(Number(count)) }),
  ],
  [/^(rgb|bgr)?(565|555)$/, highColour],
  [/^(?:gr[ae]y|y|l)(?:a|alpha)(\d*)$/, (bits) => ({ order: 'ya', ...withBits(bits) })],
  [/^(?:gr[ae]y(?:scale)?|mono|y|l)(\d*)$/, (bits) => ({ order: 'y', ...withBits(bits) })],
  [/^((?:rgb|bgr)[ax]?|[ax](?:rgb|bgr))(\d*)$/, (order, bits) => ({ order, ...withBits(bits) })],
  [/^(rgba?)f(?:32)?$/, (order) => ({ order, sampleBits: 32 })],
  [/^([1-4])(?:ch|channels?)$/, (count) => ({ order: orderOf(Number(count)) })],
  [/^(?:u(?:int)?8|uchar|byte)$/, () => ({ sampleBits: 8 })],
  [/^(?:u(?:int)?16|ushort)$/, () => ({ sampleBits: 16 })],
  [/^(?:f32|float(?:32)?)$/, () => ({ sampleBits: 32 })],
  [/^(\d+)(?:bits?|bpp)$/, withBits],
  [/^(?:le|little(?:endian)?)$/, () => ({ byteOrder: 'little' })],
  [/^(?:be|big(?:endian)?)$/, () => ({ byteOrder: 'big' })],
  [/^topdown$/, () => ({ rows: 'top-down' })],
  [/^bottomup$/, () => ({ rows: 'bottom-up' })],
  [/^(?:width|w)=(\d+)$/, (width) => ({ width: Number(width) })],
  [/^(?:height|h)=(\d+)$/, (height) => ({ height: Number(height) })],
  [/^channels=(\d+)$/, (count) => ({ order: orderOf(Number(count)) })],
  [/^(?:bits|bpp|depth)=(\d+)$/, withBits],
  [/^(?:pitch|stride)=(\d+)$/, (pitch) => ({ pitch: Number(pitch) })],
  [/^offset=(\d+)$/, (offset) => ({ offset: Number(offset) })],
  [/^masks=(.+)$/, (masks) => ({ masks: masks.split('|').map((mask) => Number.parseInt(mask, 16)) })],
];

/** Splits at any punctuation, and puts `name: value`, `masks=a,b,c` and `uint16be` into the forms above. */
const wordsOf = (text: string): string[] =>
  text
    .toLowerCase()
    .replace(/(?<=[a-z])[-_](?=[a-z])|(?<=\d)-(?=bit)/g, '')
    .replace(/[\s,;:=/|{}[\]"']+/g, ' ')
    .replace(
      /\bmasks?((?: (?:0x)?[\da-f]{1,8}\b){3}(?: (?!be\b)(?:0x)?[\da-f]{1,8}\b)?)/,
      (_, list: string) => `masks=${list.trim().replaceAll(' ', '|')}`,
    )
    .replace(/\b(width|w|height|h|channels|bits|bpp|depth|pitch|stride|offset) (?=\d+\b)/g, '$1=')
    .replace(/\b(?:channels|type|depth|format|order|endian) (?=[a-z])/g, '')
    .replace(/(?<=\d)(le|be)(?= |$)(?<!masks=\S*)/g, ' $1')
    .split(' ')
    .filter(Boolean);

/** Bare numbers are the width, the height, a count of channels and the bits, in that order. */
function bareNumber(value: number, known: RawFacts): RawFacts {
  if (known.width === undefined) return { width: value };
  if (known.height === undefined) return { height: value };
  if (value === 565 || value === 555) return highColour('rgb', String(value));
  return value <= 4 && !known.order ? { order: orderOf(value) } : { bits: value };
}

function factsOf(word: string, known: RawFacts): RawFacts {
  if (/^\d+$/.test(word)) return bareNumber(Number(word), known);
  for (const [pattern, read] of WORDS) {
    const match = pattern.exec(word);
    if (match) return read(...match.slice(1));
  }
  throw wrong(`does not know ${quote(word)}`);
}

function fieldsOf(masks: readonly number[], { bits, order, sampleBits }: RawFacts): RawFields {
  const all = masks.reduce((a, b) => a | b) >>> 0;
  const pixelBits = bits === 15 ? 16 : (bits ?? Math.max(16, 8 * Math.ceil((32 - Math.clz32(all)) / 8)));
  const isRun = (mask: number) => mask > 0 && ((mask + (mask & -mask)) & mask) === 0;
  if (!masks.every(isRun) || masks.reduce((a, b) => a + b) !== all) {
    throw wrong('needs masks that are each one run of bits, and do not overlap');
  }
  if (![16, 24, 32].includes(pixelBits) || all >= 2 ** pixelBits || sampleBits === 32) {
    throw wrong('needs integer pixels of 16, 24 or 32 bits that hold its masks');
  }
  if (order && order !== RAW_ORDERS[masks.length - 1]) throw wrong('takes the channels from its masks');
  return { pixelBits, masks };
}

/** FreeImage's bits a pixel, for a description that names no channels. */
const ORDER_FOR_BITS: Record<number, string | undefined> = {
  1: 'y',
  4: 'y',
  24: 'rgb',
  32: 'rgba',
  48: 'rgb',
  64: 'rgba',
  96: 'rgb',
  128: 'rgba',
};

function pixelOf(facts: RawFacts): RawSamples | RawFields {
  const { masks = facts.bits === 15 ? MASKS_555 : undefined, bits, sampleBits } = facts;
  if (masks) return fieldsOf(masks, facts);
  if (bits === undefined) return { order: facts.order, sampleBits: sampleBits ?? 8 };
  const order = facts.order ?? (bits === sampleBits ? undefined : ORDER_FOR_BITS[bits]);
  const offered = sampleBits
    ? [sampleBits]
    : order === 'y'
      ? ([1, 4, 8, 16, 32] as const)
      : ([8, 16, 32] as const);
  // rgb16 is 16 bits a sample, but rgba32 is 32 a pixel.
  const readings = bits <= 16 ? [bits] : [bits / (order?.length ?? 1), bits];
  const chosen = readings.flatMap((reading) => offered.filter((each) => each === reading)).at(0);
  if (!chosen) throw wrong(`cannot have ${bits} bits with these channels and samples`);
  return { order, sampleBits: chosen };
}

const MAX_LENGTH = 300;

/** Reads a description such as `640x480,rgb,uint16`. The words may come in any order. */
export function parseRawFormat(text: string): RawFormat {
  if (text.length > MAX_LENGTH) throw wrong(`must be at most ${MAX_LENGTH} characters long`);
  const facts: RawFacts = {};
  for (const word of wordsOf(text)) {
    const found = factsOf(word, facts);
    const names = Object.keys(found) as (keyof RawFacts)[];
    if (names.some((name) => name in facts && String(facts[name]) !== String(found[name]))) {
      throw wrong(`contradicts itself at ${quote(word)}`);
    }
    Object.assign(facts, found);
  }
  const { width, height, byteOrder = 'little', rows = 'top-down', pitch, offset = 0 } = facts;
  if (!width || !height) throw wrong('needs a width and a height, each from 1');
  return { width, height, pixel: pixelOf(facts), byteOrder, rows, pitch, offset };
}
