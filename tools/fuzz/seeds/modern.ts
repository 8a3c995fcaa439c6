import { gzipSync } from 'node:zlib';
import { propertiesOf, readHeifMeta } from '../../../src/containers/heif-items.ts';
import { writeBox as box, requireBox, writeFullBox } from '../../../src/containers/iso-boxes.ts';
import { embedInAvif } from '../../../src/metadata/containers/heif.ts';
import { embedInJpeg } from '../../../src/metadata/containers/jpeg.ts';
import { apngOf } from '../../../test/codecs/builders/apng.ts';
import * as jp2 from '../../../test/codecs/builders/jp2.ts';
import { jpegOf, texture } from '../../../test/codecs/builders/jpeg.ts';
import { alt, xmpBlock } from '../../../test/metadata/samples.ts';
import { be16, be32, bytes, zeros } from '../../../test/support/bytes.ts';
import { toSharp, waves } from '../../../test/support/images.ts';
import { BLOCKS, XMP } from './metadata.ts';

const [RED, FAINT] = [
  [255, 0, 0, 255],
  [0, 0, 255, 51],
];

export const apngSeeds = () => [
  apngOf([
    { pixels: [RED, RED] },
    { pixels: [FAINT], left: 1, blend: 1, disposal: 2 },
    { pixels: [RED], disposal: 1 },
  ]),
  apngOf([{ pixels: [1, 2], disposal: 1 }, { pixels: [3] }], { colourType: 0, cover: [4, 5] }),
];

/** Large enough to be reduced, which is when our own decoder reads it. */
export const webpSeeds = async () => [await toSharp(waves(210, 130)).webp().toBuffer()];

export async function jpegSeeds() {
  const picture = () => toSharp(waves(48, 32));
  const plain = await picture().jpeg().toBuffer();
  const extended = embedInJpeg(plain, { xmp: xmpBlock('', alt('dc:title', '\0'.repeat(66_000))) });
  const built = { width: 37, height: 29, step: 6, paint: texture };
  return [
    plain,
    jpegOf({ ...built, restart: 2 }),
    jpegOf({
      ...built,
      interleaved: false,
      sampling: [
        [2, 1],
        [1, 1],
        [1, 1],
      ],
    }),
    await picture().jpeg({ progressive: true }).toBuffer(),
    extended.bytes,
    await picture().toColourspace('cmyk').jpeg().toBuffer(),
  ];
}

export const jp2Seeds = async () => [
  jp2.emptyCodestream({ side: 9, tileSide: 5, tileStyle: jp2.codingStyle({ precinct: 3 }) }),
  await jp2.wrapped([1], jp2.space(16), ...jp2.palette),
  await jp2.wrapped([26, 51], jp2.space(17), jp2.definitions([0, 0, 1], [1, 2, 0])),
  await jp2.wrapped([76, 85, 255], jp2.space(18)),
  await jp2.wrapped([0, 9, 0, 0], jp2.space(12)),
];

const stillAvif = () => toSharp(waves(16, 16)).avif({ effort: 0 }).toBuffer();
const full = (type: string, ...words: number[]) => writeFullBox(type, 0, 0, be32(...words));

/** A sequence that shows one coded picture twice. */
export async function avifSeeds() {
  const meta = readHeifMeta(await stillAvif());
  const picture = bytes(meta.extents.get(meta.primary));
  const settings = box('av1C', requireBox(propertiesOf(meta, meta.primary), 'av1C'));
  const brands = box('ftyp', bytes('avis', zeros(4), 'avismsf1'));
  const tables = box(
    'stbl',
    writeFullBox('stsd', 0, 0, be32(1), box('av01', zeros(24), be16(16, 16), zeros(50), settings)),
    full('stts', 1, 2, 40),
    full('stsc', 1, 1, 2, 1),
    full('stsz', 0, 2, picture.length, picture.length),
    full('stco', 1, brands.length + 8),
    full('stss', 2, 1, 2),
  );
  const track = box(
    'trak',
    full('tkhd', 0, 0, 1, 0, 160),
    box('edts', writeFullBox('elst', 0, 1, be32(1, 80, 0, 65536))),
    box('mdia', full('mdhd', 0, 0, 1000, 80), box('minf', tables)),
  );
  return [bytes(brands, box('mdat', picture, picture), box('moov', track))];
}

/** Nothing here codes HEVC, so this is an AVIF under HEIC's names: a sound container, of undecodable pixels. */
export async function heicSeeds() {
  const file = Buffer.from(embedInAvif(await stillAvif(), BLOCKS).bytes).toString('latin1');
  return [
    bytes(
      file.replaceAll('avif', 'heic').replace('av01', 'hvc1').replace('av1C', 'free').replace('colr', 'hvcC'),
    ),
  ];
}

const SHAPES = '<rect width="9" height="5" fill="red"/><circle cx="4" cy="4" r="3"/>';
const svg = (attributes: string, body = SHAPES) =>
  `<svg xmlns="http://www.w3.org/2000/svg" ${attributes}>${body}</svg>`;

export const svgSeeds = () => [
  bytes(
    '<?xml version="1.0" encoding="latin1"?><!-- a -->',
    svg('width="1cm" height="12" viewBox="0 0 9 9"'),
  ),
  bytes('<!DOCTYPE svg [<!ENTITY a "12"><!ENTITY b "&a;px">]>', svg('width="&b;" style="height:2em"')),
  gzipSync(svg('viewBox="-1 -1 24 12"', `<metadata>${XMP[0]}</metadata>${SHAPES}`)),
  Buffer.from(`\ufeff${svg('')}`, 'utf16le'),
];
