import { attempt } from '../../base/attempt.ts';
import { ByteReader } from '../../bytes/byte-reader.ts';
import { FORMAT, findResource, type PsdDocument, RESOURCE, readLength } from './document.ts';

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

const BLOCK_HEADER_SIZE = 12;
const MOST_BLOCKS = 1000;

export function readBlocks(reader: ByteReader, large: boolean): Map<string, Buffer> {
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
export function readLayerSection({ layers, large }: PsdDocument) {
  const section = new ByteReader(layers, FORMAT);
  const first = attempt(() => section.bytes(readLength(section, large)));
  const blocks = attempt(() => readBlocks(section.skip(section.u32()), large)) ?? new Map<string, Buffer>();
  const info = [first, ...LAYER_KEYS.map((key) => blocks.get(key))].find(
    (bytes) => bytes && bytes.length >= 2,
  );
  return { count: info?.readInt16BE() ?? 0, records: info?.subarray(2) ?? Buffer.alloc(0), blocks };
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
