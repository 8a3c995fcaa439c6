import { latin1 } from '../../bytes/big-endian.ts';
import { hasText } from '../../bytes/byte-reader.ts';
import { GIF_EXTENSION, gifBlocks } from '../../containers/gif-blocks.ts';
import { blocksOtherThan, type Embedded, MAX_BLOCK_BYTES, type MetadataBlocks } from '../blocks.ts';
import { collectBlocks } from '../collect.ts';
import { xmpWithIptc } from '../iptc-to-xmp.ts';

/** An application extension's label, the length of its name, and the name. */
const XMP_APPLICATION = '\xff\x0bXMP DataXMP';
const ICC_APPLICATION = '\xff\x0bICCRGBG1012';

/**
 * XMP is stored as plain text, not in sub-blocks, so a decoder takes its bytes for sub-block lengths. This descending
 * ramp follows it. Wherever the decoder lands in the ramp, its next step reaches the terminator.
 */
const XMP_TRAILER = Uint8Array.of(1, ...Array.from({ length: 256 }, (_, i) => 255 - i), 0);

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
    for (const block of gifBlocks(file)) {
      if (block.kind !== 'extension') continue;
      const content = block.bytes.subarray(XMP_APPLICATION.length);
      if (hasText(block.bytes, 0, XMP_APPLICATION))
        offer('xmp', () => content.subarray(0, -XMP_TRAILER.length));
      if (hasText(block.bytes, 0, ICC_APPLICATION)) offer('icc', () => joinSubBlocks(content));
    }
  });
}

/** Only XMP is written. Browsers ignore a GIF's profile, so its colours have to be sRGB. */
export function embedInGif(file: Uint8Array, blocks: MetadataBlocks): Embedded {
  const dropped = blocksOtherThan(blocks, 'xmp');
  const xmp = xmpWithIptc(blocks);
  if (!xmp) return { bytes: file, dropped };
  // Extensions need the later version. This one goes last, as some players want the loop count first.
  const parts = [
    latin1('GIF89a'),
    file.subarray(6, -1),
    Uint8Array.of(GIF_EXTENSION),
    latin1(XMP_APPLICATION),
  ];
  return { bytes: Buffer.concat([...parts, xmp, XMP_TRAILER, file.subarray(-1)]), dropped };
}
