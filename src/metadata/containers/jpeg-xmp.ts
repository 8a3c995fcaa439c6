import { createHash } from 'node:crypto';
import { attempt } from '../../base/attempt.ts';
import { bytesOf } from '../../base/raster.ts';
import { ByteReader } from '../../bytes/byte-reader.ts';
import { joinBlock } from '../collect.ts';
import { EXTENSION_LINK, readXmp } from '../xmp/read.ts';
import { attribute, packetOf, type XmpNode } from '../xmp/tree.ts';
import { writeBareXmp, writeXmp } from '../xmp/write.ts';

// Extended XMP (XMP Specification, Part 3): the standard packet names a second one by its MD5 digest, and each
// piece of the second starts with that digest, the whole length and the piece's offset.

const MAX_STANDARD_XMP = 65_502;
const DIGEST_LENGTH = 32;
export const EXTENSION_HEADER_SIZE = DIGEST_LENGTH + 8;

/** The extension that `standard` names, if all its pieces are there. They may come in any order. */
export function joinExtension(standard: Uint8Array, segments: readonly Buffer[]): Uint8Array | undefined {
  const link = /HasExtendedXMP[^>"']{0,9}[>"']\s{0,99}(\w{32})/.exec(bytesOf(standard).toString('latin1'));
  const pieces = segments
    .filter(
      (data) =>
        data.length > EXTENSION_HEADER_SIZE && data.toString('latin1', 0, DIGEST_LENGTH) === link?.[1],
    )
    .map((data) => new ByteReader(data, 'JPEG').skip(DIGEST_LENGTH))
    .map((reader) => ({ total: reader.u32(), offset: reader.u32(), data: reader.bytes(reader.remaining) }))
    .sort((a, b) => a.offset - b.offset);
  const whole = joinBlock(pieces.map(({ data }) => data));
  return whole?.length === pieces[0]?.total ? whole : undefined;
}

interface SplitXmp {
  readonly standard: Uint8Array;
  readonly extension?: { readonly digest: string; readonly bytes: Buffer };
}

const linkTo = (digest: string): XmpNode => attribute(EXTENSION_LINK, digest);

/** Most readers see only the standard packet, so it keeps as many properties as it can, and GPano's first. */
function standardProperties(properties: readonly XmpNode[]): Set<XmpNode> {
  const sizeOf = (...nodes: XmpNode[]) => writeXmp(packetOf(nodes)).length;
  const emptySize = sizeOf();
  // Each size includes its own namespace declarations, so the sum can only be too high.
  const sized = properties.map((node) => ({ node, size: sizeOf(node) - emptySize }));
  const rank = ({ node, size }: (typeof sized)[number]) => (node.prefix === 'GPano' ? 0 : size);
  let room = MAX_STANDARD_XMP - sizeOf(linkTo('0'.repeat(DIGEST_LENGTH)));
  const staying = new Set<XmpNode>();
  for (const { node, size } of sized.sort((a, b) => rank(a) - rank(b))) {
    if (size > room) continue;
    staying.add(node);
    room -= size;
  }
  return staying;
}

/** Undefined if the packet is too large for one segment and cannot be parsed. */
export function splitXmp(xmp: Uint8Array): SplitXmp | undefined {
  if (xmp.length <= MAX_STANDARD_XMP) return { standard: xmp };
  const properties = readXmp({ xmp })?.packet.children;
  if (!properties) return undefined;
  const staying = standardProperties(properties);
  const bytes = Buffer.from(writeBareXmp(packetOf(properties.filter((node) => !staying.has(node)))));
  // A system in FIPS mode refuses MD5.
  const digest = attempt(() => createHash('md5').update(bytes).digest('hex').toUpperCase());
  if (!digest) return undefined;
  return { standard: writeXmp(packetOf([linkTo(digest), ...staying])), extension: { digest, bytes } };
}
