import sharp from 'sharp';
import { profileForCicp } from '../../../src/colour/cicp-profile.ts';
import { alt, exifBlock, gpano, iptcBlock, NOTE_OFFSET, xmpBlock } from '../../../test/metadata/samples.ts';
import { be16, be32, bytes, hex, le16, le32, zeros } from '../../../test/support/bytes.ts';
import { toSharp, waves } from '../../../test/support/images.ts';

const DEGREES = ['rational', 1, 1, 2, 1, 3, 1];

const TAGS = {
  image: {
    270: 'A caption',
    274: ['short', 6],
    282: ['rational', 72, 1],
    283: ['rational', 300, 1],
    296: ['short', 2],
    40091: hex('4100 0000'),
  },
  photo: {
    36864: bytes('0232'),
    37396: ['short', 9, 9, 4, 4],
    37510: bytes('UNICODE\0a\0b\0'),
    40962: ['short', 24],
    40963: ['long', 12],
    41486: ['rational', 3000, 1],
  },
  gps: { 1: 'N', 2: DEGREES, 3: 'E', 4: DEGREES },
  interop: { 1: 'R03' },
};

/** A little-endian directory of [tag, type, count, word] entries. */
const directory = (...entries: number[][]) =>
  bytes(
    le16(entries.length),
    entries.map(([tag, type, ...rest]) => [le16(tag, type), le32(...rest)]),
    le32(0),
  );

const PREVIEW = hex('ffd8 ffdb 0002 ffd9');
const FAR = 61_000;

export const EXIF = [
  exifBlock({
    ...TAGS,
    note: bytes(
      'OLYMP\0\x01\0',
      directory([0x100, 7, 8, NOTE_OFFSET + 38], [0x2020, 4, 1, NOTE_OFFSET + 8]),
      PREVIEW,
    ),
  }),
  exifBlock({ ...TAGS, order: 'big', thumbnail: PREVIEW }),
  exifBlock({
    ...TAGS,
    note: bytes('Nikon\0\x02\0\0\0II*\0', le32(8), directory([0x11, 7, 8, 26]), PREVIEW),
    noteLength: 38,
  }),
  exifBlock({
    note: bytes(directory([6, 2, 8, FAR + 18]), 'a value\0', 'II*\0', le32(FAR)),
    noteOffset: FAR,
  }),
];

const REGIONS = `<mwg-rs:Regions rdf:parseType="Resource"><mwg-rs:AppliedToDimensions stDim:w="24" stDim:h="12"/>
<mwg-rs:RegionList><rdf:Bag><rdf:li><rdf:Description><mwg-rs:Area stArea:x="0.5" stArea:y="0.5" stArea:w="0.2" stArea:h="0.1"/>
</rdf:Description></rdf:li></rdf:Bag></mwg-rs:RegionList></mwg-rs:Regions>`;

const SUBJECT =
  '<exif:SubjectArea><rdf:Seq><rdf:li>9</rdf:li><rdf:li>5</rdf:li><rdf:li>3</rdf:li></rdf:Seq></exif:SubjectArea>';

const captioned = xmpBlock(
  'tiff:XResolution="72/1" tiff:YResolution="300" exif:PixelXDimension="24" exif:FocalPlaneXResolution="1/3" photoshop:Credit="&amp;"',
  `${alt('dc:title', 'A <![CDATA[title]]>')}${SUBJECT}${REGIONS}<a:b xmlns:a="urn:a" rdf:resource="c"/>`,
);

const interior = ['Left="1"', 'Top="1"', 'Width="20"', 'Height="9"'].map(
  (part) => `GPano:LargestValidInteriorRect${part}`,
);

export const XMP = [
  gpano([24, 12], [0, 0, 24, 12], `GPano:PoseHeadingDegrees="350.5" ${interior.join(' ')}`),
  gpano([80, 40], [5, 5, 24, 12]),
  gpano([48, 30], [30, -2, 24, 12], 'GPano:ProjectionType="cylindrical"'),
  captioned,
  Buffer.from(`\ufeff${captioned}`, 'utf16le'),
];

export const IPTC = [
  iptcBlock([0, [0, 4]], [25, 'one'], [25, 'two'], [80, 'Ann'], [120, 'A caption'], [131, 'L']),
  bytes(hex('1c 01 5a 0003 1b2547  1c 02 78 8004'), be32(4), 'Caf\xe9', zeros(3)),
];

function profile(model: string, tags: Record<string, Buffer>): Buffer {
  let end = 132 + 12 * Object.keys(tags).length;
  const table = Object.entries(tags).map(([name, { length }]) => {
    end += length;
    return [name, be32(end - length, length)];
  });
  const header = bytes(be32(end, 0, 0x02100000), 'mntr', model, 'XYZ ', zeros(12), 'acsp', zeros(88));
  return bytes(header, be32(table.length), table, Object.values(tags));
}

const RAMP = Array.from({ length: 256 }, (_, level) => level);
const CORNERS = Array.from({ length: 24 }, (_, i) => 120 * ((Math.floor(i / 3) >> (i % 3)) & 1));
const IDENTITY = be32(65536, 0, 0, 0, 65536, 0, 0, 0, 65536);

const { icc: p3 } = await sharp(await toSharp(waves(1, 1)).withIccProfile('p3').png().toBuffer()).metadata();

/** Parametric curves, sampled ones, grey, and a look-up table. */
export const ICC = [
  p3,
  profileForCicp(9, 14),
  profile('GRAY', {
    kTRC: bytes('curv', be32(0, 4), be16(0, 9000, 30000, 65535)),
    desc: bytes('desc', be32(0, 4), 'Dot\0'),
  }),
  profile('RGB ', {
    A2B0: bytes('mft1', be32(0), 3, 3, 2, 0, IDENTITY, RAMP, RAMP, RAMP, CORNERS, RAMP, RAMP, RAMP),
  }),
];

export const BLOCKS = { exif: EXIF[0], xmp: XMP[0], iptc: IPTC[0], icc: p3 };
