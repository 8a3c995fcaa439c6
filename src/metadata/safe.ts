import { type Directory, type Exif, emptyExif } from './exif/directories.ts';
import { IMAGE_TAG, PHOTO_TAG } from './exif/tags.ts';
import { APPLICATION_RECORD, DATASET, type Dataset, ENVELOPE_RECORD } from './iptc.ts';
import { named, type XmpNode } from './xmp/tree.ts';

// What `m=safe` keeps: authorship, copyright and description. These are lists of what may stay, so a tag that
// nobody has thought of is dropped. Keywords and free comments are left out, since they often hold places.

const EXIF_TAGS: readonly number[] = [
  IMAGE_TAG.imageDescription,
  IMAGE_TAG.artist,
  IMAGE_TAG.copyright,
  IMAGE_TAG.xpTitle,
  IMAGE_TAG.xpAuthor,
  IMAGE_TAG.xpSubject,
  PHOTO_TAG.imageTitle,
  PHOTO_TAG.photographer,
];

const IPTC_DATASETS: readonly number[] = [
  DATASET.title,
  DATASET.byline,
  DATASET.bylineTitle,
  DATASET.headline,
  DATASET.credit,
  DATASET.source,
  DATASET.copyright,
  DATASET.caption,
  DATASET.captionWriter,
];

/** The envelope's version and character set. */
const IPTC_ENVELOPE = [0, 90];

const isSafeProperty = named({
  dc: ['creator', 'contributor', 'publisher', 'rights', 'title', 'description'],
  xmpRights: ['Marked', 'Owner', 'UsageTerms', 'WebStatement', 'Certificate'],
  photoshop: ['AuthorsPosition', 'Credit', 'Source', 'Headline', 'CaptionWriter'],
  tiff: ['Artist', 'Copyright', 'ImageDescription'],
  Iptc4xmpCore: ['AltTextAccessibility', 'ExtDescrAccessibility'],
  Iptc4xmpExt: ['DigitalSourceType'],
  plus: ['CopyrightOwner', 'CopyrightStatus', 'ImageCreator', 'Licensor', 'DataMining'],
  cc: ['license', 'attributionName', 'attributionURL', 'morePermissions'],
});

/** The list holds inside a property too: a licensor has an address, and any value can have qualifiers. */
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

export const safeProperties = ({ children }: XmpNode): XmpNode[] =>
  children.filter(isSafeProperty).map(safeParts);

export const panoramaProperties = ({ children }: XmpNode): XmpNode[] =>
  children.filter(isPanoramaProperty).map(safeParts);

const safeTags = (directory: Directory): Directory =>
  new Map([...directory].filter(([tag]) => EXIF_TAGS.includes(tag)));

/** Undefined if nothing may stay. */
export function safeExif({ order, ...exif }: Exif): Exif | undefined {
  const [image, photo] = [exif.image, exif.photo].map(safeTags);
  return image.size + photo.size > 0 ? { ...emptyExif(order), image, photo } : undefined;
}

export function safeDatasets(datasets: readonly Dataset[]): Dataset[] {
  const isSafe = ({ record, number }: Dataset) =>
    record === APPLICATION_RECORD && IPTC_DATASETS.includes(number);
  const isFrame = ({ record, number }: Dataset) =>
    record === ENVELOPE_RECORD
      ? IPTC_ENVELOPE.includes(number)
      : record === APPLICATION_RECORD && number === DATASET.version;
  return datasets.some(isSafe) ? datasets.filter((dataset) => isSafe(dataset) || isFrame(dataset)) : [];
}
