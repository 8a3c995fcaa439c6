import { hasText } from '../../bytes/byte-reader.ts';
import { ByteWriter } from '../../bytes/byte-writer.ts';
import { piecesOf } from '../../bytes/pieces.ts';
import type { MetadataBlocks } from '../../metadata/blocks.ts';
import { collectBlocks, joinBlock } from '../../metadata/collect.ts';
import { offerResources, readResources } from '../../metadata/photoshop-resources.ts';
import type { PictFile } from './header.ts';
import { OP, operations } from './opcodes.ts';

const KIND = { profile: 224, photoshop: 498 } as const;

/** ColorSync splits a profile over comments, each of which starts with one of these. */
const SELECTOR = { begin: 0, more: 1, end: 2 } as const;
const LONGEST_PART = 32_000;
const MOST_PARTS = 1000;

/** Photoshop's comment has its signature and 6 more bytes before the image resources. */
const RESOURCES_AT = 10;

export const readComments = (picture: PictFile): MetadataBlocks =>
  collectBlocks((offer) => {
    const parts: Buffer[] = [];
    try {
      for (const { code, body } of operations(picture)) {
        if (code !== OP.longComment) continue;
        const [kind, data] = [body.u16(), body.bytes(body.u16())];
        if (kind === KIND.photoshop && hasText(data, 0, '8BIM'))
          offerResources(readResources(data.subarray(RESOURCES_AT)), offer);
        if (kind !== KIND.profile || data.length < 4 || parts.length > MOST_PARTS) continue;
        const selector = data.readUInt32BE();
        if (selector === (parts.length > 0 ? SELECTOR.more : SELECTOR.begin)) parts.push(data.subarray(4));
        else if (parts.length > 0) break;
      }
    } finally {
      if (parts.length > 0) offer('icc', () => joinBlock(parts));
    }
  });

function comment(selector: number, data: Uint8Array): Buffer {
  return new ByteWriter()
    .u16(OP.longComment, KIND.profile, 4 + data.length)
    .u32(selector)
    .bytes(data)
    .align(2).written;
}

/** The comments that go before the drawing which a profile applies to, and the one that goes after it. */
export function profileComments(icc: Uint8Array): { before: Buffer[]; after: Buffer } {
  const before = piecesOf(icc, LONGEST_PART).map((part, i) =>
    comment(i === 0 ? SELECTOR.begin : SELECTOR.more, part),
  );
  return { before, after: comment(SELECTOR.end, new Uint8Array()) };
}
