import { createHash } from 'node:crypto';
import { invalidParameter } from '../base/errors.ts';
import { pin } from '../base/garbage.ts';
import type { Source } from './source.ts';

export const isDataUrl = (text: string): boolean => /^data:[^,]{0,200},/i.test(text);

/** RFC 2397. The media type is ignored, as an upload's is. A query turns base64's plus signs into spaces. */
export function bytesOfDataUrl(url: string): Buffer {
  const comma = url.indexOf(',');
  const escaped = Buffer.from(url.slice(comma + 1)).toString('latin1');
  const text = escaped.replace(/%([\da-f]{2})/gi, (_, digits) =>
    String.fromCharCode(Number.parseInt(digits, 16)),
  );
  if (!/;\s*base64$/i.test(url.slice(0, comma))) return Buffer.from(text, 'latin1');
  if (/[^\w+/=\s-]/.test(text))
    throw invalidParameter('The data: URL says that it is in base64, and is not.');
  return Buffer.from(text.replaceAll(' ', '+'), 'base64');
}

/** Bytes that are at hand, as a source that never changes. */
export function dataSource(bytes: Uint8Array): Source {
  const validator = createHash('sha256').update(bytes).digest('base64url');
  pin(bytes);
  return {
    id: `data ${validator}`,
    name: '',
    read: async (_context, known) => (known === validator ? { validator } : { bytes, validator }),
  };
}
