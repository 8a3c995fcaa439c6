import type { ByteReader } from '../../bytes/byte-reader.ts';
import { halfValues } from '../../packing/floats.ts';
import { scatterPlane } from '../../packing/planes.ts';
import { BLOCK } from '../../resample/planes/image.ts';
import { ZIGZAG } from '../jpeg/zigzag.ts';
import { chunkBytes, corrupt, type Expander, inflated, type Plane, planeBytes } from './chunk.ts';
import { bytesIn, readerOf, readName, SAMPLE_TYPE } from './header.ts';
import { expandHuffman } from './huffman.ts';
import { expandedRuns, fromDifferences } from './zip.ts';

// DreamWorks' method. Colour is coded much as in JPEG, alpha as runs, and other channels by deflate.

const SCHEME = { deflate: 0, cosines: 1, runs: 2 } as const;

/** Says how channels are coded that have a certain sample type and a certain last part of their name. */
interface Rule {
  readonly name: string;
  readonly anyCase: boolean;
  readonly type: number;
  readonly scheme: number;
  /** 0, 1 or 2 for the red, green and blue that are coded together, and else -1. */
  readonly primary: number;
}

/** The rules for the method's first version, which stored none in the file. */
const OLD_RULES: readonly Rule[] = Object.entries({
  r: 0,
  red: 0,
  g: 1,
  grn: 1,
  green: 1,
  b: 2,
  blu: 2,
  blue: 2,
  y: -1,
  by: -1,
  ry: -1,
  a: -1,
})
  .flatMap(([name, primary]) =>
    Object.values(SAMPLE_TYPE).map((type) => ({
      name,
      anyCase: true,
      type,
      primary,
      scheme: name === 'a' ? SCHEME.runs : SCHEME.cosines,
    })),
  )
  .filter(({ type, scheme }) => type !== SAMPLE_TYPE.integer || scheme === SCHEME.runs);

function readRules(reader: ByteReader): Rule[] {
  const rules: Rule[] = [];
  for (const fields = reader.section(reader.u16() - 2); fields.remaining > 0; ) {
    const [name, flags, type] = [readName(fields), fields.u8(), fields.u8()];
    rules.push({
      name,
      anyCase: (flags & 1) === 1,
      type,
      scheme: (flags >> 2) & 3,
      primary: (flags >> 4) - 1,
    });
  }
  return rules;
}

const layerOf = ({ channel: { name } }: Plane): string => name.slice(0, name.lastIndexOf('.') + 1);

function ruleFor(plane: Plane, rules: readonly Rule[]): Rule | undefined {
  const own = plane.channel.name.slice(layerOf(plane).length);
  return rules.findLast(
    ({ name, anyCase, type }) => type === plane.channel.type && name === (anyCase ? own.toLowerCase() : own),
  );
}

/** In the order that they are stored: each layer's red, green and blue, and then every other channel by itself. */
function cosineGroups(planes: readonly Plane[], rules: readonly (Rule | undefined)[]): Plane[][] {
  const coded = planes.filter((_, i) => rules[i]?.scheme === SCHEME.cosines);
  const layers = new Map<string, Plane[]>();
  for (const [i, plane] of planes.entries()) {
    const layer = layers.get(layerOf(plane)) ?? [];
    layers.set(layerOf(plane), layer);
    const { primary = -1, scheme } = rules[i] ?? {};
    if (scheme === SCHEME.cosines && primary >= 0 && primary < 3) layer[primary] = plane;
  }
  const triples = [...layers.values()].filter(
    ([red, ...rest]) =>
      red &&
      rest.length === 2 &&
      rest.every((plane) => plane?.width === red.width && plane.height === red.height),
  );
  const grouped = new Set(triples.flat());
  return [...triples, ...coded.filter((plane) => !grouped.has(plane)).map((plane) => [plane])];
}

/** The cosine transform's basis, indexed by frequency and then by position. */
const COSINES = new Float32Array(BLOCK * BLOCK).map(
  (_, i) =>
    (i < BLOCK ? Math.SQRT1_2 : Math.cos(((2 * (i % BLOCK) + 1) * (i >> 3) * Math.PI) / (2 * BLOCK))) / 2,
);

const END_OF_BLOCK = 0xff00;

/** Gives a function that reads a block's other coefficients, and puts its samples in `block`. */
function blockReader(words: Uint16Array): (mean: number, block: Float32Array) => void {
  const [rows, values] = [new Float32Array(BLOCK * BLOCK), halfValues()];
  let at = 0;
  return (mean, block) => {
    rows.fill(0).fill(values[mean] * COSINES[0], 0, BLOCK);
    let lastRow = 0;
    for (let place = 1; place < BLOCK * BLOCK; ) {
      if (at >= words.length) throw corrupt();
      const word = words[at++];
      if (word === END_OF_BLOCK) break;
      if (word > END_OF_BLOCK) {
        place += word - END_OF_BLOCK;
        continue;
      }
      const { u, v } = ZIGZAG[place++];
      lastRow = Math.max(lastRow, v);
      for (let x = 0; x < BLOCK; x++) rows[v * BLOCK + x] += values[word] * COSINES[u * BLOCK + x];
    }
    block.fill(0);
    for (let v = 0; v <= lastRow; v++)
      for (let i = 0; i < block.length; i++)
        block[i] += rows[v * BLOCK + (i & 7)] * COSINES[v * BLOCK + (i >> 3)];
  };
}

/** From Rec. 709's luma and colour differences. */
function toRgbInPlace([first, second, third]: readonly Float32Array[]): void {
  for (let i = 0; i < first.length; i++) {
    const [luma, blue, red] = [first[i], second[i], third[i]];
    first[i] = luma + 1.5747 * red;
    second[i] = luma - 0.1873 * blue - 0.4682 * red;
    third[i] = luma + 1.8556 * blue;
  }
}

/** Values are coded with a gamma of 2.2 up to 1, and by their logarithm beyond. */
function toLight(value: number): number {
  const size = Math.abs(value);
  return Math.sign(value) * Math.exp(2.2 * (size <= 1 ? Math.log(size) : size - 1));
}

function decodeCosines(
  groups: readonly Plane[][],
  means: ByteReader,
  words: Uint16Array,
): Map<Plane, Float32Array> {
  const readBlock = blockReader(words);
  const results = new Map<Plane, Float32Array>();
  for (const group of groups) {
    const [{ width, height, channel }] = group;
    const count = Math.ceil(width / BLOCK) * Math.ceil(height / BLOCK);
    const isLight = group.length > 1 || !channel.perceptual;
    const parts = group.map(() => ({
      means: means.section(2 * count),
      floats: new Float32Array(width * height),
    }));
    const blocks = group.map(() => new Float32Array(BLOCK * BLOCK));
    for (let top = 0; top < height; top += BLOCK) {
      for (let left = 0; left < width; left += BLOCK) {
        for (const [i, part] of parts.entries()) readBlock(part.means.u16(), blocks[i]);
        if (group.length > 1) toRgbInPlace(blocks);
        for (const [i, { floats }] of parts.entries()) {
          for (let y = 0; y < BLOCK && top + y < height; y++) {
            for (let x = 0; x < BLOCK && left + x < width; x++) {
              const value = blocks[i][y * BLOCK + x];
              floats[(top + y) * width + left + x] = isLight ? toLight(value) : value;
            }
          }
        }
      }
    }
    for (const [i, plane] of group.entries()) results.set(plane, parts[i].floats);
  }
  return results;
}

const wordsOf = (bytes: Uint8Array): Uint16Array =>
  new Uint16Array(new Uint8Array(bytes).buffer, 0, bytes.length >> 1);

export const expandDwa: Expander = (data, chunk) => {
  const reader = readerOf(data);
  const fields = Array.from({ length: 11 }, () => reader.u64());
  const [version, otherBytes, , , , , codedRunBytes, runBytes, wordCount, meanCount, isDeflated] = fields;
  // Blocks overhang a plane's edges, and runs can lengthen it.
  const most = 2 * chunkBytes(chunk) + 2 * BLOCK * chunk.planes.length * (chunk.width + chunk.height + BLOCK);
  if (Math.max(otherBytes, codedRunBytes, runBytes, wordCount, meanCount) > most) throw corrupt();
  const allRules = version < 2 ? OLD_RULES : readRules(reader);
  const rules = chunk.planes.map((plane) => ruleFor(plane, allRules));
  const [storedOthers, storedWords, storedMeans, storedRuns] = fields
    .slice(2, 6)
    .map((length) => reader.bytes(length));
  const others = readerOf(inflated(storedOthers, otherBytes));
  const runs = readerOf(expandedRuns(inflated(storedRuns, codedRunBytes), runBytes));
  const words =
    isDeflated || wordCount === 0
      ? wordsOf(inflated(storedWords, 2 * wordCount))
      : expandHuffman(storedWords, wordCount);
  const means = readerOf(fromDifferences(inflated(storedMeans, 2 * meanCount)));
  const colours = decodeCosines(cosineGroups(chunk.planes, rules), means, words);

  return chunk.planes.map((plane, i) => {
    if (rules[i]?.scheme !== SCHEME.runs)
      return colours.get(plane) ?? new Uint8Array(others.bytes(planeBytes(plane)));
    const bytes = new Uint8Array(planeBytes(plane));
    const size = bytesIn(plane.channel);
    for (let k = 0; k < size; k++) scatterPlane(runs.bytes(bytes.length / size), bytes, k, size);
    return bytes;
  });
};
