import { constants, gunzipSync } from 'node:zlib';
import { damaged, quote, TruesizeError, unsupported } from '../../base/errors.ts';
import { hasText } from '../../bytes/byte-reader.ts';

/** Applies after inflation and after entity expansion, so that a small file cannot stand for a huge one. */
export const MAX_SVG_BYTES = 64 << 20;

export const tooLarge = (how: string): TruesizeError =>
  new TruesizeError('too_costly', `The SVG file is larger than ${MAX_SVG_BYTES >> 20} MiB${how}.`);

/** How far into a file the root element is looked for. */
const OPENING_BYTES = 1 << 20;

/** Deflate expands by at most 1032 times, so inflating this much is always quick. */
const COMPRESSED_OPENING_BYTES = 16 << 10;

const isGzip = (bytes: Buffer): boolean => hasText(bytes, 0, '\x1f\x8b');

/** UTF-16 shows in a byte-order mark, or in the zero beside the first character. */
function wideEncoding(bytes: Buffer): string | undefined {
  if (hasText(bytes, 0, '\xff\xfe') || bytes[1] === 0) return 'utf-16le';
  return hasText(bytes, 0, '\xfe\xff') || bytes[0] === 0 ? 'utf-16be' : undefined;
}

function decoderFor(bytes: Buffer) {
  const declared = /^\s*<\?xml[^>]*?encoding\s*=\s*["']([^"']+)/.exec(bytes.toString('latin1', 0, 256))?.[1];
  // If the declaration could be read as single bytes, the file is not UTF-16, although .NET often says so.
  const label = wideEncoding(bytes) ?? (declared && !/^utf/i.test(declared) ? declared : 'utf-8');
  try {
    return new TextDecoder(label);
  } catch {
    throw unsupported('SVG', `text in the encoding ${quote(label)}`);
  }
}

/** The start of the file as text, with ASCII right whatever the encoding. Empty unless it starts like XML. */
export function openingText(file: Buffer): string {
  const bytes = isGzip(file)
    ? gunzipSync(file.subarray(0, COMPRESSED_OPENING_BYTES), { finishFlush: constants.Z_SYNC_FLUSH })
    : file;
  const decoder = new TextDecoder(wideEncoding(bytes));
  if (!/^[\s<]/.test(decoder.decode(bytes.subarray(0, 4)))) return '';
  return decoder.decode(bytes.subarray(0, OPENING_BYTES));
}

function inflate(file: Buffer): Buffer {
  try {
    return gunzipSync(file, { maxOutputLength: MAX_SVG_BYTES });
  } catch (error) {
    if (error instanceof RangeError) throw tooLarge(' once inflated');
    throw damaged('SVG', 'its compressed data is cut short or corrupt', error);
  }
}

/** The whole document, without the XML declaration, whose encoding no longer holds. */
export function documentText(file: Buffer): string {
  const bytes = isGzip(file) ? inflate(file) : file;
  if (bytes.length > MAX_SVG_BYTES) throw tooLarge('');
  const text = decoderFor(bytes).decode(bytes);
  // XML has no NUL character, but programs that save a C string leave one at the end.
  return text.replace(/^\s*<\?xml\s[^>]*>/, '').replaceAll('\0', '');
}
