import { hasText } from '../bytes/byte-reader.ts';
import { type Box, readBoxes } from './iso-boxes.ts';

// A JPEG XL file is a bare codestream, or boxes around one (ISO/IEC 18181-2).

export const JXL_SIGNATURE = '\0\0\0\x0cJXL \r\n\x87\n';
export const CODESTREAM_SIGNATURE = '\xff\x0a';

export const jxlBoxes = (file: Uint8Array): Box[] => (hasText(file, 0, JXL_SIGNATURE) ? readBoxes(file) : []);

/** Joined from its parts, each of which starts with its number. */
export function codestreamOf(file: Buffer): Buffer {
  const parts = jxlBoxes(file).flatMap(({ type, data }) =>
    type === 'jxlc' ? [data] : type === 'jxlp' ? [data.subarray(4)] : [],
  );
  return parts.length > 1 ? Buffer.concat(parts) : (parts[0] ?? file);
}
