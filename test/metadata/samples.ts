import exifr from 'exifr';
import { NO_TURN, turnedSize, turnForDegrees, turnForOrientation } from '../../src/base/orientation.ts';
import { numberEntry, writeIfd, writeTiffHeader } from '../../src/containers/ifd.ts';
import { carryMetadata } from '../../src/metadata/carry.ts';
import { toSharp, waves } from '../support/images.ts';

/** Text, bytes, or a field type followed by its numbers. */
function entryOf(tag, value, order) {
  if (Array.isArray(value)) return numberEntry(tag, value[0], value.slice(1), order);
  const bytes = typeof value === 'string' ? Buffer.from(`${value}\0`) : value;
  return { tag, type: typeof value === 'string' ? 2 : 7, count: bytes.length, value: bytes };
}

export const NOTE_OFFSET = 2000;

/** An EXIF block with each part at a fixed place, and a thumbnail directory if `thumbnail` is given. */
export function exifBlock({ order = 'little', image = {}, photo = {}, gps = {}, interop = {}, ...extras }) {
  const { note, noteLength = note?.length, noteOffset = NOTE_OFFSET, thumbnail } = extras;
  const entries = (tags) => Object.entries(tags).map(([tag, value]) => entryOf(Number(tag), value, order));
  const link = (tag, tags, offset) =>
    Object.keys(tags).length > 0 ? [entryOf(tag, ['long', offset], order)] : [];
  const noteEntry = note
    ? [{ ...entryOf(0x927c, ['long', noteOffset], order), type: 7, count: noteLength }]
    : [];
  const second = [...entries(photo), ...noteEntry, ...link(0xa005, interop, 1400)];
  const first = [...entries(image), ...link(0x8769, second, 600), ...link(0x8825, gps, 1200)];
  const end = noteOffset + (note?.length ?? 0);
  const block = Buffer.alloc(end + (thumbnail?.length ?? 0));
  const thumbnailTags = entries({ 513: ['long', end], 514: ['long', thumbnail?.length ?? 0] });
  block.set(writeTiffHeader(8, order));
  for (const [offset, list] of [
    [8, first],
    [600, second],
    [1200, entries(gps)],
    [1400, entries(interop)],
    [1600, thumbnailTags],
  ]) {
    block.set(writeIfd(list, offset, order), offset);
  }
  if (note) block.set(note, noteOffset);
  if (thumbnail) {
    block.set(entryOf(0, ['long', 1600], order).value, 10 + 12 * first.length);
    block.set(thumbnail, end);
  }
  return block;
}

const XMLNS = Object.entries({
  dc: 'http://purl.org/dc/elements/1.1/',
  xmp: 'http://ns.adobe.com/xap/1.0/',
  tiff: 'http://ns.adobe.com/tiff/1.0/',
  exif: 'http://ns.adobe.com/exif/1.0/',
  aux: 'http://ns.adobe.com/exif/1.0/aux/',
  photoshop: 'http://ns.adobe.com/photoshop/1.0/',
  plus: 'http://ns.useplus.org/ldf/xmp/1.0/',
  GPano: 'http://ns.google.com/photos/1.0/panorama/',
})
  .map(([prefix, namespace]) => `xmlns:${prefix}="${namespace}"`)
  .join(' ');

export const rdf = (descriptions) =>
  `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">${descriptions}</rdf:RDF></x:xmpmeta>`;

export const xmpBlock = (attributes, elements = '') =>
  Buffer.from(rdf(`<rdf:Description rdf:about="" ${XMLNS} ${attributes}>${elements}</rdf:Description>`));

export const alt = (name, text) =>
  `<${name}><rdf:Alt><rdf:li xml:lang="x-default">${text}</rdf:li></rdf:Alt></${name}>`;

export const gpano = (
  [fullWidth, fullHeight],
  [left, top, width, height],
  more = 'GPano:ProjectionType="equirectangular"',
) =>
  xmpBlock(
    `GPano:FullPanoWidthPixels="${fullWidth}" GPano:FullPanoHeightPixels="${fullHeight}"
     GPano:CroppedAreaLeftPixels="${left}" GPano:CroppedAreaTopPixels="${top}"
     GPano:CroppedAreaImageWidthPixels="${width}" GPano:CroppedAreaImageHeightPixels="${height}" ${more}`,
  );

/** Datasets of the application record, as pairs of number and text. */
export const iptcBlock = (...datasets) =>
  Buffer.concat(
    datasets.map(([number, value]) => {
      const data = Buffer.from(value);
      return Buffer.concat([Buffer.from([0x1c, 2, number, data.length >> 8, data.length & 255]), data]);
    }),
  );

const sizeOf = ([width, height]) => ({ width, height });

/** `stored` and `resized` are [width, height]; `crop` and `canvas` are [x, y, width, height]. */
export function geometryOf(
  stored,
  resized,
  { orientation = 1, crop, canvas, rotate = 0, turn, angle = 0 } = {},
) {
  const regionOf = ([x, y, width, height]) => ({ x, y, width, height });
  const toDisplayed = turnForOrientation(orientation);
  const padded = regionOf(canvas ?? [0, 0, ...resized]);
  const finalTurn = turn ? { ...NO_TURN, ...turn } : turnForDegrees(rotate);
  return {
    stored: sizeOf(stored),
    orientation: toDisplayed,
    region: crop ? regionOf(crop) : { x: 0, y: 0, ...turnedSize(sizeOf(stored), toDisplayed) },
    resized: sizeOf(resized),
    canvas: padded,
    turn: finalTurn,
    angle,
    output: turnedSize(sizeOf([padded.width, padded.height]), finalTurn),
  };
}

export const HALVED = geometryOf([400, 200], [200, 100]);

export const carry = (blocks, geometry = HALVED, options = {}) =>
  carryMetadata(blocks, { mode: 'all', keepPanorama: false, keepProfile: true, geometry, ...options });

// Results are read with exifr, which shares no code with the readers under test.

export const tagsOf = (file) =>
  exifr.parse(Buffer.from(file), {
    translateValues: false,
    reviveValues: false,
    interop: true,
    makerNote: true,
    userComment: true,
  });

export const propertiesOf = (xmp) => exifr.segmentParsers.get('xmp').parse(Buffer.from(xmp));

export const picture = (channels = 3) => toSharp(waves(40, 30, channels));
