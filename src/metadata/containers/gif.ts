import { latin1 } from '../../binary/big-endian.ts';
import { ByteReader, hasText } from '../../binary/byte-reader.ts';
import { BLOCK_NAMES, type Embedded, MAX_BLOCK_BYTES, type MetadataBlocks } from '../blocks.ts';
import { collectBlocks } from '../collect.ts';
import { xmpWithIptc } from '../iptc-to-xmp.ts';

const EXTENSION = 0x21;
const IMAGE = 0x2c;
/** An application extension's label, the length of its name, and the name. */
const XMP_APPLICATION = '\xff\x0bXMP DataXMP';
const ICC_APPLICATION = '\xff\x0bICCRGBG1012';

/**
 * XMP is stored as plain text, not in sub-blocks. A decoder takes its bytes for sub-block lengths, and wherever
 * that lands it in this falling ramp, the next step takes it to the terminator.
 */
const XMP_TRAILER = Uint8Array.of(1, ...Array.from({ length: 256 }, (_, i) => 255 - i), 0);

function skipColourTable(reader: ByteReader, flags: number): void {
  if (flags & 0x80) reader.skip(3 * (2 << (flags & 7)));
}

/** A reader that stands at the first block, past the screen descriptor and its colour table. */
function openBlocks(file: Uint8Array): ByteReader {
  const reader = new ByteReader(file, 'GIF').skip(10);
  const flags = reader.u8();
  skipColourTable(reader.skip(2), flags);
  return reader;
}

function skipSubBlocks(reader: ByteReader): void {
  for (let length = reader.u8(); length > 0; length = reader.u8()) reader.skip(length);
}

function joinSubBlocks(blocks: Buffer): Buffer | undefined {
  if (blocks.length > MAX_BLOCK_BYTES) return undefined;
  const joined = Buffer.alloc(blocks.length);
  let length = 0;
  for (let at = 0; blocks[at] > 0; at += blocks[at] + 1) {
    length += blocks.copy(joined, length, at + 1, at + 1 + blocks[at]);
  }
  return joined.subarray(0, length);
}

export function extractFromGif(file: Uint8Array): MetadataBlocks {
  return collectBlocks((offer) => {
    const reader = openBlocks(file);
    for (let kind = reader.u8(); kind === EXTENSION || kind === IMAGE; kind = reader.u8()) {
      const start = reader.position;
      if (kind === IMAGE) skipColourTable(reader, reader.skip(8).u8());
      skipSubBlocks(reader.skip(1));
      if (kind === IMAGE) continue;
      const content = () => reader.data.subarray(start + XMP_APPLICATION.length, reader.position);
      if (hasText(file, start, XMP_APPLICATION))
        offer('xmp', () => content().subarray(0, -XMP_TRAILER.length));
      if (hasText(file, start, ICC_APPLICATION)) offer('icc', () => joinSubBlocks(content()));
    }
  });
}

/** Only XMP is written. Browsers ignore a GIF's profile, so its colours have to be sRGB. */
export function embedInGif(file: Uint8Array, blocks: MetadataBlocks): Embedded {
  const dropped = BLOCK_NAMES.filter((name) => name !== 'xmp' && blocks[name]);
  const xmp = xmpWithIptc(blocks);
  if (!xmp) return { bytes: file, dropped };
  // Extensions need the later version. This one goes last, as some players want the loop count first.
  const parts = [latin1('GIF89a'), file.subarray(6, -1), Uint8Array.of(EXTENSION), latin1(XMP_APPLICATION)];
  return { bytes: Buffer.concat([...parts, xmp, XMP_TRAILER, file.subarray(-1)]), dropped };
}
