import { damaged } from '../../base/errors.ts';
import { ByteReader, hasText } from '../../bytes/byte-reader.ts';
import { withoutMacBinary } from '../../containers/macbinary.ts';
import { defineCodec } from '../codec.ts';
import type { SourceImage } from '../reader.ts';
import { openCompressed } from './compressors.ts';
import { readImageDescription } from './description.ts';

const FORMAT = 'QuickTime Image';
const ATOMS = { description: 'idsc', data: 'idat', profile: 'iicc' } as const;
const ATOM_HEADER_SIZE = 8;
const MOST_ATOMS = 1000;

const unwrapped = (bytes: Buffer): Buffer => withoutMacBinary(bytes, 'qtif');

/** Atoms come in any order. A size of 0 runs to the end of the file. */
function readAtoms(bytes: Buffer): Map<string, Buffer> {
  const file = new ByteReader(bytes, FORMAT);
  const atoms = new Map<string, Buffer>();
  for (let left = MOST_ATOMS; left > 0 && file.remaining >= ATOM_HEADER_SIZE; left--) {
    const [size, type] = [file.u32(), file.latin1(4)];
    const length = size === 0 ? file.remaining : size - ATOM_HEADER_SIZE;
    const sound = length >= 0 && length <= file.remaining;
    if (!sound && atoms.has(ATOMS.description) && atoms.has(ATOMS.data)) break;
    atoms.set(type, file.bytes(length));
  }
  return atoms;
}

/** Text could spell an atom's type by chance, but the bytes before it would then give a size of half a gigabyte or more. */
function recognises(bytes: Buffer): boolean {
  const file = unwrapped(bytes);
  return file[0] < 0x20 && Object.values(ATOMS).some((type) => hasText(file, 4, type));
}

async function open(bytes: Buffer): Promise<SourceImage> {
  const atoms = readAtoms(unwrapped(bytes));
  const [fields, data, icc] = Object.values(ATOMS).map((type) => atoms.get(type));
  if (!fields || !data) throw damaged(FORMAT, `it has no image ${fields ? 'data' : 'description'}`);
  const description = readImageDescription(new ByteReader(fields, FORMAT));
  const image = await openCompressed(FORMAT, description, data);
  return {
    ...image,
    header: { ...image.header, density: description.density ?? image.header.density },
    metadata: () => ({ ...image.metadata(), ...(icc?.length && { icc }) }),
  };
}

export const qtif = defineCodec({
  name: 'qtif',
  title: FORMAT,
  mediaType: 'image/x-quicktime',
  extensions: ['qtif', 'qti', 'qif'],
  reader: { recognises, open },
});
