import { MAX_BLOCK_BYTES } from '../../metadata/blocks.ts';
import type { XmpName } from '../../metadata/xmp/namespaces.ts';
import { attribute, element, packetOf, type XmpNode } from '../../metadata/xmp/tree.ts';
import { writeXmp } from '../../metadata/xmp/write.ts';

const MAX_CANDIDATES = 64;

/**
 * Finds the document's own XMP packet. PDFium has no call for it, but packets are stored uncompressed so that they can
 * be found by scanning. Placed images have packets too, but only the document's says that it describes a PDF. The last
 * is the newest, since a PDF is updated by appending.
 */
export function findPacket(bytes: Buffer): Uint8Array | undefined {
  const closing = '</x:xmpmeta>';
  let end = bytes.lastIndexOf(closing);
  for (let left = MAX_CANDIDATES; end > 0 && left > 0; left--) {
    const start = bytes.lastIndexOf('<x:xmpmeta', end);
    if (start < 0) break;
    const packet = bytes.subarray(start, end + closing.length);
    if (packet.length <= MAX_BLOCK_BYTES && describesPdf(packet)) return packet;
    end = bytes.lastIndexOf(closing, start);
  }
  return undefined;
}

const describesPdf = (packet: Buffer): boolean =>
  packet.includes('application/pdf') || packet.includes('pdf:Producer');

/** From `D:20240106125119+01'00'`, in which all after the year is optional, to ISO 8601. */
function isoDate(text: string): string | undefined {
  const match = /^(?:D:)?(\d{4})(\d\d)?(\d\d)?(\d\d)?(\d\d)?(\d\d)?(?:(Z)|([+-]\d\d)'?(\d\d)?)?/.exec(text);
  if (!match) return undefined;
  const [, year, month, day, hour, minute = '00', second = '00', utc = '', zone, zoneMinutes = '00'] = match;
  const date = [year, month, day].filter(Boolean).join('-');
  return hour ? `${date}T${hour}:${minute}:${second}${zone ? `${zone}:${zoneMinutes}` : utc}` : date;
}

type Property = (name: XmpName, text: string) => XmpNode;

const plain: Property = (name, text) => element(name, [], text);
const date: Property = (name, text) => plain(name, isoDate(text) ?? text);
const sequence: Property = (name, text) => element(name, [element('rdf:Seq', [plain('rdf:li', text)])]);
const alternative: Property = (name, text) =>
  element(name, [element('rdf:Alt', [element('rdf:li', [attribute('xml:lang', 'x-default')], text)])]);

/** The XMP equivalents of the information dictionary's entries, from part 3 of the XMP specification. */
const INFO_PROPERTIES: readonly [key: string, name: XmpName, property: Property][] = [
  ['Title', 'dc:title', alternative],
  ['Author', 'dc:creator', sequence],
  ['Subject', 'dc:description', alternative],
  ['Keywords', 'pdf:Keywords', plain],
  ['Producer', 'pdf:Producer', plain],
  ['Creator', 'xmp:CreatorTool', plain],
  ['CreationDate', 'xmp:CreateDate', date],
  ['ModDate', 'xmp:ModifyDate', date],
];

export function packetFromInfo(info: (key: string) => string): Uint8Array | undefined {
  const properties = INFO_PROPERTIES.flatMap(([key, name, property]) => {
    const text = info(key).trim();
    return text ? [property(name, text)] : [];
  });
  return properties.length > 0 ? writeXmp(packetOf(properties)) : undefined;
}
