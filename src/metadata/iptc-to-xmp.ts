import type { MetadataBlocks } from './blocks.ts';
import { APPLICATION_RECORD, DATASET, readIptc } from './iptc.ts';
import { decodeText } from './text.ts';
import type { XmpName } from './xmp/namespaces.ts';
import { readXmp } from './xmp/read.ts';
import { attribute, element, field, packetOf, type XmpNode } from './xmp/tree.ts';
import { writeXmp } from './xmp/write.ts';

type Shape = 'Seq' | 'Bag' | 'Alt';

/** The twins that the IPTC Photo Metadata Standard defines, and the kind of array where one is. */
const TWINS: readonly [dataset: number, name: XmpName, shape?: Shape][] = [
  [DATASET.title, 'dc:title', 'Alt'],
  [DATASET.keywords, 'dc:subject', 'Bag'],
  [DATASET.instructions, 'photoshop:Instructions'],
  [DATASET.byline, 'dc:creator', 'Seq'],
  [DATASET.bylineTitle, 'photoshop:AuthorsPosition'],
  [DATASET.city, 'photoshop:City'],
  [DATASET.sublocation, 'Iptc4xmpCore:Location'],
  [DATASET.state, 'photoshop:State'],
  [DATASET.countryCode, 'Iptc4xmpCore:CountryCode'],
  [DATASET.country, 'photoshop:Country'],
  [DATASET.jobId, 'photoshop:TransmissionReference'],
  [DATASET.headline, 'photoshop:Headline'],
  [DATASET.credit, 'photoshop:Credit'],
  [DATASET.source, 'photoshop:Source'],
  [DATASET.copyright, 'dc:rights', 'Alt'],
  [DATASET.caption, 'dc:description', 'Alt'],
  [DATASET.captionWriter, 'photoshop:CaptionWriter'],
];

function toProperty(name: XmpName, shape: Shape | undefined, texts: readonly string[]): XmpNode {
  if (!shape) return attribute(name, texts[0]);
  const items =
    shape === 'Alt'
      ? [element('rdf:li', [attribute('xml:lang', 'x-default')], texts[0])]
      : texts.map((text) => element('rdf:li', [], text));
  return element(name, [element(`rdf:${shape}`, items)]);
}

/** For formats with no place for IPTC, this adds to the XMP the captions and credits that only the IPTC had. */
export function xmpWithIptc(blocks: MetadataBlocks): Uint8Array | undefined {
  if (!blocks.iptc) return blocks.xmp;
  const packet = blocks.xmp ? readXmp(blocks)?.packet : packetOf([]);
  if (!packet) return blocks.xmp;
  const datasets = readIptc(blocks.iptc).datasets.filter(({ record }) => record === APPLICATION_RECORD);
  const added = TWINS.flatMap(([dataset, name, shape]) => {
    const texts = datasets.filter(({ number }) => number === dataset).map(({ data }) => decodeText(data));
    return texts.length > 0 && !field(packet, name) ? [toProperty(name, shape, texts)] : [];
  });
  return added.length > 0 ? writeXmp(packetOf([...packet.children, ...added])) : blocks.xmp;
}
