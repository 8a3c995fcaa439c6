import { crc32, gunzipSync, gzipSync } from 'node:zlib';
import { hasText } from '../../src/bytes/byte-reader.ts';
import { PNG_SIGNATURE, pngChunks } from '../../src/containers/png-chunks.ts';
import type { Field } from './fields.ts';
import type { Random } from './random.ts';

export interface Seed {
  readonly bytes: Buffer;
  readonly fields: readonly Field[];
}

type Mutation = (bytes: Buffer, random: Random, fields: readonly Field[]) => Buffer;

/** Where a check is most often off by one, or a sum wraps. */
function boundary(random: Random, was: number, bits: number, remaining: number): number {
  const near = [
    0,
    1,
    was,
    was,
    2 * was,
    was >>> 1,
    remaining,
    2 ** bits,
    2 ** (bits - 1),
    2 ** random.below(bits),
  ];
  return random.oneIn(4) ? random.below(40) : random.pick(near) + random.pick([-1, 0, 0, 1]);
}

/** Of a 64-bit field, one half is changed. */
function setNumber(bytes: Buffer, random: Random, field: Field): Buffer {
  const size = Math.min(field.size, 4);
  const at = field.at + (field.size > size ? random.pick([0, size]) : 0);
  if (at + size > bytes.length) return bytes;
  const end = field.order === 'little' ? 'LE' : 'BE';
  const value = boundary(random, bytes[`readUInt${end}`](at, size), 8 * size, bytes.length - at);
  bytes[`writeUInt${end}`]((value >>> 0) % 256 ** size, at, size);
  return bytes;
}

/** Prefers a place near data, since headers and sectors are mostly padding. */
function place(bytes: Buffer, random: Random): number {
  const tries = Array.from({ length: 8 }, () => random.below(bytes.length));
  return tries.find((at) => bytes.subarray(Math.max(0, at - 3), at + 4).some(Boolean)) ?? tries[0];
}

function stretch(bytes: Buffer, random: Random): Buffer {
  const at = place(bytes, random);
  return bytes.subarray(at, at + 1 + random.skewed(256));
}

const spliced = (bytes: Buffer, at: number, removed: number, ...parts: Buffer[]): Buffer =>
  Buffer.concat([bytes.subarray(0, at), ...parts, bytes.subarray(at + removed)]);

const guessedNumber: Mutation = (bytes, random) =>
  setNumber(bytes, random, {
    at: place(bytes, random),
    size: random.pick([1, 2, 4]),
    order: random.pick(['big', 'little']),
  });

const knownNumber: Mutation = (bytes, random, fields) =>
  fields.length > 0 ? setNumber(bytes, random, random.pick(fields)) : guessedNumber(bytes, random, fields);

/** Offsets that agree make loops and overlaps. */
const borrowedNumber: Mutation = (bytes, random, fields) => {
  if (fields.length === 0) return bytes;
  const to = random.pick(fields);
  const from = random.pick(fields.filter(({ size }) => size === to.size));
  bytes.subarray(from.at, from.at + from.size).copy(bytes, to.at);
  return bytes;
};

const flipBit: Mutation = (bytes, random) => {
  bytes[place(bytes, random)] ^= 1 << random.below(8);
  return bytes;
};

const overwrite: Mutation = (bytes, random) => {
  stretch(bytes, random).copy(bytes, place(bytes, random));
  return bytes;
};

const cut: Mutation = (bytes, random) => bytes.subarray(0, place(bytes, random));

const remove: Mutation = (bytes, random) => spliced(bytes, place(bytes, random), 1 + random.skewed(64));

/** From one field to a later one, which is often a whole segment, chunk or opcode. Text has words for fields. */
function record(bytes: Buffer, random: Random, fields: readonly Field[]): Buffer {
  const words = () => [...bytes.toString('latin1').matchAll(/[<&/ ]/g)].map(({ index }) => index);
  const starts = fields.length > 0 ? fields.map(({ at }) => at) : words();
  const first = random.below(starts.length);
  const part = bytes.subarray(starts[first], starts[first + 1 + random.skewed(8)]);
  return part.length > 0 ? part : bytes;
}

const repeated = (bytes: Buffer, part: Buffer, copies: number): Buffer =>
  spliced(
    bytes,
    part.byteOffset - bytes.byteOffset,
    0,
    Buffer.alloc(part.length * copies, part.length > 0 ? part : 0),
  );

const repeat: Mutation = (bytes, random, fields) =>
  repeated(bytes, record(bytes, random, fields), 1 + random.skewed(8));

const NUMBERS = [
  ...'0 -0 1 -1 2 3 0.5 0.999999 1e-7 1e-320 90 255 256 360 32768 65535 65536 1e9 2147483648'.split(' '),
  ...'4294967296 9007199254740991 1e21 1e308 -1e308 1e999 NaN Infinity 0x10 1/0 0/0 -1/3'.split(' '),
];

const WORDS = [
  ...'%00 %0a %ff %ed%a0%80 %ef%bc%91 __proto__ constructor toString &#0; &#xD800; &#x110000; &a;'.split(' '),
  ...'<!-- <![CDATA[ ]]> <a> </a> <a/> xmlns xml rdf:li rdf:value rdf:Description'.split(' '),
  ...'\0\n \xff%&=:;,./\\@+-"\'<>',
];

const replacing =
  (pattern: RegExp, choose: (random: Random, found: string[]) => string): Mutation =>
  (bytes, random) => {
    const matches = [...bytes.toString('latin1').matchAll(pattern)];
    if (matches.length === 0) return bytes;
    const { index, 0: old } = random.pick(matches);
    const found = matches.map(([text]) => text);
    return spliced(bytes, index, old.length, Buffer.from(choose(random, found), 'latin1'));
  };

const writtenNumber = replacing(/(?<=^|["'>=:,x ])-?[\d.]+/g, (random) => random.pick(NUMBERS));
const oddWord = replacing(/\w+|\W/g, (random) => random.pick(WORDS));
const otherWord = replacing(/[\w:-]+/g, (random, found) => random.pick(found));

/** A mutation that is listed twice is twice as likely. */
const MUTATIONS = {
  binary: [
    ...Array(6).fill(knownNumber),
    borrowedNumber,
    guessedNumber,
    guessedNumber,
    flipBit,
    flipBit,
    overwrite,
    cut,
    remove,
    repeat,
  ],
  text: [
    ...Array(6).fill(writtenNumber),
    oddWord,
    oddWord,
    otherWord,
    otherWord,
    flipBit,
    cut,
    remove,
    repeat,
  ],
} satisfies Record<string, Mutation[]>;

export type Kind = keyof typeof MUTATIONS;

function mendChecksums(png: Buffer): void {
  for (const { offset, data } of pngChunks(png)) {
    const end = offset + 8 + data.length;
    png.writeUInt32BE(crc32(png.subarray(offset + 4, end)), end);
  }
}

/** A copy with one change or a few. They are made inside gzip, and PNG's checksums are mended afterwards. */
export function mutate({ bytes, fields }: Seed, kind: Kind, random: Random): Buffer {
  if (hasText(bytes, 0, '\x1f\x8b') && !random.oneIn(4)) {
    return gzipSync(mutate({ bytes: gunzipSync(bytes), fields }, kind, random));
  }
  let changed: Buffer = Buffer.from(bytes);
  for (let left = 1 + random.skewed(3); left > 0; left--) {
    changed = random.pick<Mutation>(MUTATIONS[kind])(changed, random, fields);
  }
  if (hasText(changed, 0, PNG_SIGNATURE)) mendChecksums(changed);
  return changed;
}

/** One record over and over, which shows up memory that is spent on each, and work that grows faster than they do. */
export function flood({ bytes, fields }: Seed, length: number, random: Random): Buffer {
  const part = record(bytes, random, fields);
  return repeated(bytes, part, Math.floor(length / part.length));
}
