import { type Directory, type Exif, emptyExif } from './exif/directories.ts';
import { IMAGE_TAG, PHOTO_TAG } from './exif/tags.ts';
import { APPLICATION_RECORD, DATASET, type Dataset, ENVELOPE_RECORD } from './iptc.ts';
import { named, type XmpNode } from './xmp/tree.ts';

// What `m=safe` keeps: authorship, copyright and description. These are lists of what may stay, so a tag that
// nobody has thought of is dropped. Keywords and free comments are left out, since they often hold places.

/** `copyright` leaves out titles and descriptions too. */
export type SafeMode = 'safe' | 'copyright';

const COPYRIGHT = {
  exif: [IMAGE_TAG.artist, IMAGE_TAG.copyright, IMAGE_TAG.xpAuthor, PHOTO_TAG.photographer],
  iptc: [DATASET.byline, DATASET.bylineTitle, DATASET.credit, DATASET.source, DATASET.copyright],
  xmp: named({
    dc: ['creator', 'contributor', 'publisher', 'rights'],
    xmpRights: ['Marked', 'Owner', 'UsageTerms', 'WebStatement', 'Certificate'],
    photoshop: ['AuthorsPosition', 'Credit', 'Source'],
    tiff: ['Artist', 'Copyright'],
    plus: ['CopyrightOwner', 'CopyrightStatus', 'ImageCreator', 'Licensor', 'DataMining'],
    cc: ['license', 'attributionName', 'attributionURL', 'morePermissions'],
  }),
};

const DESCRIPTION = {
  exif: [IMAGE_TAG.imageDescription, IMAGE_TAG.xpTitle, IMAGE_TAG.xpSubject, PHOTO_TAG.imageTitle],
  iptc: [DATASET.title, DATASET.headline, DATASET.caption, DATASET.captionWriter],
  xmp: named({
    dc: ['title', 'description'],
    photoshop: ['Headline', 'CaptionWriter'],
    tiff: ['ImageDescription'],
    Iptc4xmpCore: ['AltTextAccessibility', 'ExtDescrAccessibility'],
    Iptc4xmpExt: ['DigitalSourceType'],
  }),
};

const LISTS = { copyright: [COPYRIGHT], safe: [COPYRIGHT, DESCRIPTION] };

const isListed = (mode: SafeMode, block: 'exif' | 'iptc', number: number): boolean =>
  LISTS[mode].some((list) => (list[block] as number[]).includes(number));

/** The envelope's version and character set. */
const IPTC_ENVELOPE = [0, 90];

/** The list also applies inside a property, since a licensor has an address and any value can have qualifiers. */
const isSafePart = named({
  rdf: ['Seq', 'Bag', 'Alt', 'li', 'Description', 'parseType', 'resource', 'value'],
  xml: ['lang'],
  plus: [
    'CopyrightOwnerName',
    'CopyrightOwnerID',
    'ImageCreatorName',
    'ImageCreatorID',
    'LicensorName',
    'LicensorID',
    'LicensorURL',
  ],
});

/** Google's Photo Sphere properties. */
const isPanoramaProperty = named({
  GPano: [
    'UsePanoramaViewer',
    'ProjectionType',
    'CaptureSoftware',
    'StitchingSoftware',
    'SourcePhotosCount',
    'ExposureLockUsed',
    'FirstPhotoDate',
    'LastPhotoDate',
    'InitialHorizontalFOVDegrees',
    'InitialVerticalFOVDegrees',
    'InitialCameraDolly',
    ...['Heading', 'Pitch', 'Roll'].flatMap((angle) => [`Pose${angle}Degrees`, `InitialView${angle}Degrees`]),
    ...['Width', 'Height'].flatMap((side) => [`FullPano${side}Pixels`, `CroppedAreaImage${side}Pixels`]),
    ...['Left', 'Top'].map((edge) => `CroppedArea${edge}Pixels`),
    ...['Left', 'Top', 'Width', 'Height'].map((part) => `LargestValidInteriorRect${part}`),
  ],
});

const safeParts = (node: XmpNode): XmpNode => ({
  ...node,
  children: node.children.filter(isSafePart).map(safeParts),
});

export const safeProperties = ({ children }: XmpNode, mode: SafeMode): XmpNode[] =>
  children.filter((node) => LISTS[mode].some(({ xmp }) => xmp(node))).map(safeParts);

export const panoramaProperties = ({ children }: XmpNode): XmpNode[] =>
  children.filter(isPanoramaProperty).map(safeParts);

/** Undefined if nothing may stay. */
export function safeExif({ order, ...exif }: Exif, mode: SafeMode): Exif | undefined {
  const safeTags = (directory: Directory) =>
    new Map([...directory].filter(([tag]) => isListed(mode, 'exif', tag)));
  const [image, photo] = [exif.image, exif.photo].map(safeTags);
  return image.size + photo.size > 0 ? { ...emptyExif(order), image, photo } : undefined;
}

export function safeDatasets(datasets: readonly Dataset[], mode: SafeMode): Dataset[] {
  const isSafe = ({ record, number }: Dataset) =>
    record === APPLICATION_RECORD && isListed(mode, 'iptc', number);
  const isFrame = ({ record, number }: Dataset) =>
    record === ENVELOPE_RECORD
      ? IPTC_ENVELOPE.includes(number)
      : record === APPLICATION_RECORD && number === DATASET.version;
  return datasets.some(isSafe) ? datasets.filter((dataset) => isSafe(dataset) || isFrame(dataset)) : [];
}
