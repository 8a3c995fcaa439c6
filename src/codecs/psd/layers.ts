import { ByteReader } from '../../binary/byte-reader.ts';
import { attempt } from '../../metadata/attempt.ts';
import { FORMAT, findResource, type PsdDocument, RESOURCE, readLength } from './document.ts';

export const TRANSPARENCY_CHANNEL = -1;
export const NORMAL_BLENDING = '8BIMnorm';

/** Where Photoshop keeps the layers of deep files, and the marks of a transparent composite. */
const LAYER_KEYS = ['Layr', 'Lr16', 'Lr32'];
const TRANSPARENCY_KEYS = ['Mtrn', 'Mt16', 'Mt32'];

/** The blocks whose length has 8 bytes in a PSB file. */
const LARGE_KEYS = [
  ...LAYER_KEYS,
  ...TRANSPARENCY_KEYS,
  'LMsk',
  'Alph',
  'FMsk',
  'lnk2',
  'FEid',
  'FXid',
  'PxSD',
];

/** A layer's name and number. Any other block may change its look. */
const INERT_KEYS = ['luni', 'lyid'];
const HIDDEN = 2;

const BLOCK_HEADER_SIZE = 12;
const MOST_BLOCKS = 1000;

function readBlocks(reader: ByteReader, large: boolean): Map<string, Buffer> {
  const blocks = new Map<string, Buffer>();
  for (let left = MOST_BLOCKS; left > 0 && reader.remaining >= BLOCK_HEADER_SIZE; left--) {
    const [signature, key] = [reader.latin1(4), reader.latin1(4)];
    if (signature !== '8BIM' && signature !== '8B64') break;
    blocks.set(
      key,
      reader.bytes(readLength(reader, large && (signature === '8B64' || LARGE_KEYS.includes(key)))),
    );
    // Writers pad to two bytes or to four.
    for (let padding = 0; padding < 3 && reader.data[reader.position] === 0; padding++) reader.skip(1);
  }
  return blocks;
}

/** `count` is negative when the composite's first extra channel is its transparency. */
function readLayerSection({ layers, large }: PsdDocument) {
  const section = new ByteReader(layers, FORMAT);
  const first = attempt(() => section.bytes(readLength(section, large)));
  const blocks = attempt(() => readBlocks(section.skip(section.u32()), large)) ?? new Map<string, Buffer>();
  const info = [first, ...LAYER_KEYS.map((key) => blocks.get(key))].find(
    (bytes) => bytes && bytes.length >= 2,
  );
  return { count: info?.readInt16BE() ?? 0, records: info?.subarray(2), blocks };
}

/** Whether the first channel after the colours is transparency, and not a saved selection or a spot colour. */
export function hasTransparency(document: PsdDocument): boolean {
  const { count, blocks } = readLayerSection(document);
  if (count < 0 || TRANSPARENCY_KEYS.some((key) => blocks.has(key))) return true;
  const identifiers = findResource(document, RESOURCE.alphaIdentifiers, 4);
  if (identifiers) return identifiers.u32() === 0;
  // Photoshop describes every selection and spot colour. Simple writers add a bare channel and mean alpha.
  return [RESOURCE.alphaNames, RESOURCE.oldDisplayInfo, RESOURCE.displayInfo].every(
    (id) => !findResource(document, id, 1),
  );
}

function readPlainLayer(
  reader: ByteReader,
  { width, height, large }: PsdDocument,
): Map<number, Buffer> | undefined {
  const fills = [0, 0, height, width].every((edge) => reader.i32() === edge);
  if (!fills) return undefined;
  const channels = Array.from({ length: reader.u16() }, () => [reader.i16(), readLength(reader, large)]);
  const [blending, [opacity, , flags]] = [reader.latin1(8), reader.bytes(4)];
  const extra = reader.section(reader.u32());
  if (blending !== NORMAL_BLENDING || opacity < 255 || flags & HIDDEN || extra.u32() > 0) return undefined;
  // Blending ranges, then the name, which with its length byte is padded to a multiple of four.
  extra.skip(extra.u32()).skip(extra.u8() | 3);
  if ([...readBlocks(extra, large).keys()].some((key) => !INERT_KEYS.includes(key))) return undefined;
  return new Map(channels.map(([id, length]) => [id, reader.bytes(length)]));
}

/**
 * The colour planes and the transparency of a document that is one plain layer over the whole canvas.
 * They hold the very samples that the composite loses by being laid over white.
 */
export function planesOfOnlyLayer(document: PsdDocument, colours: number): Buffer[] | undefined {
  const { count, records } = readLayerSection(document);
  if (Math.abs(count) !== 1 || !records) return undefined;
  const channels = attempt(() => readPlainLayer(new ByteReader(records, FORMAT), document));
  const planes = [...Array(colours).keys(), TRANSPARENCY_CHANNEL].flatMap((id) => channels?.get(id) ?? []);
  return planes.length === colours + 1 ? planes : undefined;
}
