import { brotliDecompressSync } from 'node:zlib';
import { latin1, uint32s } from '../../bytes/big-endian.ts';
import { rewritten, writeBox } from '../../containers/iso-boxes.ts';
import { JXL_SIGNATURE, jxlBoxes } from '../../containers/jxl-boxes.ts';
import { type Embedded, MAX_BLOCK_BYTES, type MetadataBlocks } from '../blocks.ts';
import { collectBlocks } from '../collect.ts';
import { xmpWithIptc } from '../iptc-to-xmp.ts';
import { exifOfItem } from './heif.ts';

const EXIF_BOX = 'Exif';
const XMP_BOX = 'xml ';
const COMPRESSED_BOX = 'brob';

/** EXIF and XMP. The profile is inside the codestream. */
export function extractFromJxl(file: Uint8Array): MetadataBlocks {
  return collectBlocks((offer) => {
    for (const { type: outer, data } of jxlBoxes(file)) {
      const isCompressed = outer === COMPRESSED_BOX;
      const type = isCompressed ? data.toString('latin1', 0, 4) : outer;
      const content = () =>
        isCompressed ? brotliDecompressSync(data.subarray(4), { maxOutputLength: MAX_BLOCK_BYTES }) : data;
      if (type === EXIF_BOX) offer('exif', () => exifOfItem(content()));
      if (type === XMP_BOX) offer('xmp', content);
    }
  });
}

/** The encoder has stored the profile. The format has no place for IPTC. */
export function embedInJxl(file: Uint8Array, blocks: MetadataBlocks): Embedded {
  const { exif, iptc } = blocks;
  const xmp = xmpWithIptc(blocks);
  const added = [
    ...(exif ? [writeBox(EXIF_BOX, uint32s(0), exif)] : []),
    ...(xmp ? [writeBox(XMP_BOX, xmp)] : []),
  ];
  const own = jxlBoxes(file).map(rewritten);
  const boxes =
    own.length > 0
      ? own
      : [latin1(JXL_SIGNATURE), writeBox('ftyp', latin1('jxl \0\0\0\0jxl ')), writeBox('jxlc', file)];
  return {
    bytes: added.length > 0 ? Buffer.concat([...boxes, ...added]) : file,
    dropped: iptc ? ['iptc'] : [],
  };
}
