import { attempt } from '../../base/attempt.ts';
import { damaged } from '../../base/errors.ts';
import { hasText } from '../../bytes/byte-reader.ts';
import type { MetadataBlocks } from '../../metadata/blocks.ts';
import { defineCodec } from '../codec.ts';
import type { SourceImage } from '../reader.ts';
import { stillHeader } from '../shared/still.ts';
import { readColours, toStraightColours } from './colour.ts';
import { COMPOUND_SIGNATURE, CompoundFile, type Entry } from './compound-file.ts';
import { exifFrom } from './exif.ts';
import { PropertySet } from './property-set.ts';
import { decodeSubimage, readSubimage, STREAM_HEADER_BYTES } from './subimage.ts';
import { changesPicture } from './view.ts';

const CONTENTS = '\x05Image Contents';

/** All FlashPix class identifiers end like this. It tells the format from Word's and other compound files. */
const CLASS_SUFFIX = Buffer.from('615654c1ce11855300aa00a1f95b', 'hex');

const subimageColourProperty = (level: number): number => 0x02000002 | (level << 16);
const jpegTablesProperty = (index: number): number => 0x03000001 | (index << 16);

/** Word documents embed FlashPix objects, so the directory decides if it is sound. A cut file has often lost it. */
function recognises(bytes: Buffer): boolean {
  if (!hasText(bytes, 0, COMPOUND_SIGNATURE)) return false;
  try {
    return findImage(new CompoundFile(bytes)) !== undefined;
  } catch {
    return bytes.includes(CLASS_SUFFIX);
  }
}

/**
 * Finds the source image. A file is either an image object, or a view whose first store holds one. A view's later
 * stores only cache results.
 */
function findImage(file: CompoundFile): Entry | undefined {
  const stores = file.children(file.root).filter(({ name }) => /^Data Object Store \d+$/i.test(name));
  return [file.root, ...sortedByName(stores).slice(0, 1)].find((store) => file.find(store, CONTENTS));
}

const sortedByName = (entries: Entry[]): Entry[] => entries.sort((a, b) => (a.name < b.name ? -1 : 1));

function readStream(file: CompoundFile, storage: Entry, name: string): Buffer {
  const entry = file.find(storage, name);
  if (!entry) throw damaged('FlashPix', `it has no "${name.replace('\x05', '')}" stream`);
  return file.read(entry);
}

function readMetadata(file: CompoundFile, image: Entry, converted: boolean): MetadataBlocks {
  const properties = (storage: Entry, name: string) =>
    attempt(() => new PropertySet(readStream(file, storage, `\x05${name}`)));
  const profile = attempt(() => readStream(file, image, 'ICC Profile 0001').subarray(STREAM_HEADER_BYTES));
  return {
    exif: attempt(() =>
      exifFrom(properties(file.root, 'SummaryInformation'), properties(image, 'Image Info')),
    ),
    icc: profile?.length && !converted ? profile : undefined,
  };
}

async function open(bytes: Buffer): Promise<SourceImage> {
  const file = new CompoundFile(bytes);
  const image = findImage(file);
  const levels = image ? file.children(image).filter(({ name }) => /^Resolution \d{4}$/i.test(name)) : [];
  const largest = sortedByName(levels).at(-1);
  if (!image || !largest) throw damaged('FlashPix', 'it holds no image');
  const contents = new PropertySet(readStream(file, image, CONTENTS));
  const subimage = readSubimage(readStream(file, largest, 'Subimage 0000 Header'));
  const { width, height, channels } = subimage;
  const colours = readColours(
    contents.blob(subimageColourProperty(Number(largest.name.slice(-4)))),
    channels,
  );
  return {
    header: stillHeader({ width, height, channels, bitsPerPixel: channels * 8 }),
    metadata: () => readMetadata(file, image, colours.photoYcc),
    warnings() {
      const transform = () => new PropertySet(readStream(file, file.root, '\x05Transform 000001'));
      const isChanged = attempt(() => changesPicture(transform(), width / height));
      return isChanged ? ["The FlashPix file's own crop, rotation or change of tone is not applied."] : [];
    },
    async decode() {
      const stored = await decodeSubimage(subimage, {
        data: readStream(file, largest, 'Subimage 0000 Data'),
        jpegTables: (index) => contents.blob(jpegTablesProperty(index)),
      });
      return toStraightColours(stored, colours);
    },
  };
}

export const fpx = defineCodec({
  name: 'fpx',
  title: 'FlashPix',
  mediaType: 'image/vnd.fpx',
  extensions: ['fpx'],
  reader: { recognises, open },
});
