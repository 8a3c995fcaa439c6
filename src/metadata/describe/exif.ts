import type exifrModule from 'exifr';
import { lazy } from '../../base/lazy.ts';
import { bytesOf } from '../../base/raster.ts';
import { type ByteOrder, hasText } from '../../bytes/byte-reader.ts';
import { FIELD, type IfdEntry, readTiffHeader } from '../../containers/ifd.ts';
import { UNICODE_COMMENT } from '../exif/byte-order.ts';
import { type Directory, textEntry } from '../exif/directories.ts';
import { readExif } from '../exif/read.ts';
import { IMAGE_TAG, PHOTO_TAG } from '../exif/tags.ts';
import { writeExif } from '../exif/write.ts';
import { decodeText } from '../text.ts';
import { binarySummary, type Tags, toTags } from './values.ts';

export const exifr = lazy<typeof exifrModule>('exifr');

/** Left to itself, exifr moves dates into the server's time zone and turns codes into English. */
export const AS_WRITTEN = { translateValues: false, reviveValues: false } as const;

/** The longest run of numbers that is shown. Longer ones are curves, tables and private data. */
const MAX_NUMBERS = 32;

/** Starts a comment, or a GPS text, whose encoding is ASCII, JIS or not stated. */
const BYTE_COMMENTS = ['ASCII\0\0\0', 'JIS\0\0\0\0\0', '\0\0\0\0\0\0\0\0'];
const GPS_TEXT_TAGS = [0x001b, 0x001c];

/**
 * The comment should be in the block's byte order, but editors get that wrong. So the order is guessed from spaces and
 * Latin letters.
 */
function decodeUtf16(bytes: Uint8Array, order: ByteOrder): string {
  const balance = bytes.reduce((sum, byte, i) => (byte === 0 ? sum + (i % 2 ? 1 : -1) : sum), 0);
  const little = hasText(bytes, 0, '\xff\xfe') || (balance === 0 ? order === 'little' : balance > 0);
  return new TextDecoder(little && !hasText(bytes, 0, '\xfe\xff') ? 'utf-16le' : 'utf-16be').decode(bytes);
}

function commentText(value: Uint8Array, order: ByteOrder): string {
  const text = value.subarray(UNICODE_COMMENT.length);
  if (hasText(value, 0, UNICODE_COMMENT)) return decodeUtf16(text, order);
  return decodeText(BYTE_COMMENTS.some((code) => hasText(value, 0, code)) ? text : value);
}

/** The text to show for an entry that exifr would give as bytes, decode wrongly or refuse. */
function textOf({ tag, type, count, value }: IfdEntry, order: ByteOrder): string | undefined {
  if (tag === PHOTO_TAG.userComment || GPS_TEXT_TAGS.includes(tag)) return commentText(value, order);
  if (tag >= IMAGE_TAG.xpTitle && tag <= IMAGE_TAG.xpSubject) return bytesOf(value).toString('utf16le');
  if (type === FIELD.ascii || type === FIELD.utf8) return decodeText(value);
  if (count > MAX_NUMBERS) return binarySummary(value.length);
  // Versions are ASCII digits under the type for bytes.
  const isVersion = type === FIELD.undefined && count === 4 && /^\d+$/.test(decodeText(value));
  return isVersion ? decodeText(value) : undefined;
}

/** A zero ends a text, and what follows is left over from a camera's buffer. Only a copyright has two parts. */
function tidyEntry(tag: number, text: string): IfdEntry {
  const parts = text.split('\0', tag === IMAGE_TAG.copyright ? 2 : 1).map((part) => part.trim());
  return textEntry(tag, parts.filter(Boolean).join('; '));
}

function legible(directory: Directory, order: ByteOrder): Directory {
  return new Map(
    [...directory].map(([tag, entry]) => {
      const text = textOf(entry, order);
      return [tag, text === undefined ? entry : tidyEntry(tag, text)];
    }),
  );
}

/** exifr gives only a number for a tag that is unknown or in the wrong directory, as some phones' dates are. */
function nameFor(key: string): string {
  const tag = Number(key);
  if (Number.isNaN(tag)) return key;
  const known = exifr().tagKeys.get('exif')?.get(tag) ?? exifr().tagKeys.get('ifd0')?.get(tag);
  return known ?? `0x${tag.toString(16).padStart(4, '0')}`;
}

const named = (tags: Tags): Tags =>
  Object.fromEntries(Object.entries(tags).map(([key, value]) => [nameFor(key), value]));

interface Parsed {
  readonly ifd0?: object;
  readonly exif?: object;
  readonly gps?: object;
  readonly interop?: object;
  readonly makerNote?: string;
  readonly userComment?: string;
}

/** exifr gives up on a whole block for one bad entry, so it is given a clean copy. */
export async function describeExif(block: Uint8Array): Promise<{ exif: Tags; gps: Tags }> {
  const { order, makerNote, ...source } = readExif(readTiffHeader(block));
  const [image, photo, gps, interop] = [source.image, source.photo, source.gps, source.interop].map(
    (directory) => legible(directory, order),
  );
  if (makerNote)
    photo.set(PHOTO_TAG.makerNote, tidyEntry(PHOTO_TAG.makerNote, binarySummary(makerNote.length)));
  const options = { ...AS_WRITTEN, mergeOutput: false, interop: true, makerNote: true, userComment: true };
  const parsed: Parsed | undefined = await exifr().parse(
    writeExif({ order, image, photo, gps, interop }),
    options,
  );
  const notes = { MakerNote: parsed?.makerNote, UserComment: parsed?.userComment };
  return {
    exif: named(toTags({ ...parsed?.ifd0, ...parsed?.exif, ...notes, ...parsed?.interop })),
    gps: toTags(parsed?.gps ?? {}),
  };
}
