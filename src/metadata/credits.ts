import { readTiffHeader } from '../containers/ifd.ts';
import type { MetadataBlocks } from './blocks.ts';
import type { Changes } from './changes.ts';
import { correctExif } from './exif/correct.ts';
import { emptyExif, setEntry, textEntry } from './exif/directories.ts';
import { readExif } from './exif/read.ts';
import { IMAGE_TAG, PHOTO_TAG } from './exif/tags.ts';
import { writeExif } from './exif/write.ts';
import { APPLICATION_RECORD, DATASET, readIptc, writeIptc } from './iptc.ts';
import { readXmp } from './xmp/read.ts';
import { attribute, element, named, packetOf, removeFields } from './xmp/tree.ts';
import { writeXmp } from './xmp/write.ts';

export interface Credits {
  readonly author?: string;
  readonly copyright?: string;
}

/** Where each credit is written, and the other places in which an older one could contradict it. */
const PLACES = {
  author: {
    exif: IMAGE_TAG.artist,
    otherExif: [IMAGE_TAG.xpAuthor, PHOTO_TAG.photographer],
    iptc: { number: DATASET.byline, mostBytes: 32 },
    isInXmp: named({ dc: ['creator'], tiff: ['Artist'] }),
    xmp: (text: string) => element('dc:creator', [element('rdf:Seq', [element('rdf:li', [], text)])]),
  },
  copyright: {
    exif: IMAGE_TAG.copyright,
    otherExif: [],
    iptc: { number: DATASET.copyright, mostBytes: 128 },
    isInXmp: named({ dc: ['rights'], tiff: ['Copyright'] }),
    xmp: (text: string) =>
      element('dc:rights', [
        element('rdf:Alt', [element('rdf:li', [attribute('xml:lang', 'x-default')], text)]),
      ]),
  },
};

export const hasCredits = ({ author, copyright }: Credits): boolean => !!(author || copyright);

/**
 * Writes the credits into blocks that are otherwise ready for the output. EXIF's texts are UTF-8, as the Metadata
 * Working Group advises. IPTC's may be in any coding and are short, so there an old credit may only be removed.
 */
export function withCredits(blocks: MetadataBlocks, credits: Credits, changes: Changes): MetadataBlocks {
  if (!hasCredits(credits)) return blocks;
  const exif = blocks.exif
    ? readExif(readTiffHeader(blocks.exif))
    : correctExif(emptyExif('little'), changes, false);
  const packet = (blocks.xmp && readXmp(blocks)?.packet) || packetOf([]);
  let datasets = blocks.iptc && readIptc(blocks.iptc).datasets;
  for (const name of ['author', 'copyright'] as const) {
    const text = credits[name];
    if (!text) continue;
    const place = PLACES[name];
    for (const directory of [exif.image, exif.photo])
      for (const tag of [place.exif, ...place.otherExif]) directory.delete(tag);
    setEntry(exif.image, textEntry(place.exif, text));
    removeFields(packet, place.isInXmp);
    packet.children.push(place.xmp(text));
    const { number, mostBytes } = place.iptc;
    const fits = /^[ -~]*$/.test(text) && text.length <= mostBytes;
    datasets &&= [
      ...datasets.filter((old) => old.record !== APPLICATION_RECORD || old.number !== number),
      ...(fits ? [{ record: APPLICATION_RECORD, number, data: Buffer.from(text) }] : []),
    ];
  }
  const iptc = datasets?.length ? writeIptc(datasets) : undefined;
  return { ...blocks, exif: writeExif(exif), xmp: writeXmp(packet), iptc };
}
