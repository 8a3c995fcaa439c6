import { ByteReader, hasText } from '../../bytes/byte-reader.ts';
import type { ByteWriter } from '../../bytes/byte-writer.ts';
import { exifDateTime, fieldText, type TextFields } from '../shared/text-fields.ts';
import { FORMAT } from './header.ts';

const SIGNATURE = 'TRUEVISION-XFILE.\0';
const FOOTER_SIZE = 8 + SIGNATURE.length;
const AREA_SIZE = 495;

/** What the extension area says that a pixel's attribute bits are. */
export const ATTRIBUTES = { absent: 0, ignored: 1, retained: 2, alpha: 3, premultiplied: 4 } as const;

export interface Extension {
  readonly attributes: number;
  readonly text: TextFields;
}

/** The extension area of Targa 2.0, which the file's footer points to. */
export function readExtension(bytes: Buffer): Extension | undefined {
  const footerAt = bytes.length - FOOTER_SIZE;
  if (footerAt < 0 || !hasText(bytes, footerAt + 8, SIGNATURE)) return undefined;
  const at = bytes.readUInt32LE(footerAt);
  if (at === 0 || at + AREA_SIZE > bytes.length) return undefined;
  const area = new ByteReader(bytes, FORMAT, 'little').seek(at + 2);
  const artist = fieldText(area.bytes(41));
  const lines = Array.from({ length: 4 }, () => fieldText(area.bytes(81)));
  const [month, day, year, ...time] = Array.from({ length: 6 }, () => area.u16());
  const software = fieldText(area.skip(41 + 6).bytes(41));
  const dateTime = year > 0 ? exifDateTime([year, month, day, ...time]) : undefined;
  return {
    attributes: bytes[at + AREA_SIZE - 1],
    text: { artist, description: lines.filter(Boolean).join(' '), dateTime, software },
  };
}

/** Ends a file with an extension area that is empty but for the meaning of its attribute bits. */
export function writeExtension(file: ByteWriter, attributes: number): void {
  const at = file.length;
  file
    .u16(AREA_SIZE)
    .zeros(AREA_SIZE - 3)
    .u8(attributes)
    .u32(at, 0)
    .latin1(SIGNATURE);
}
