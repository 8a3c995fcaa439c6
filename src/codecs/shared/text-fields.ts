import type { MetadataBlocks } from '../../metadata/blocks.ts';
import { textEntry } from '../../metadata/exif/directories.ts';
import { exifOfEntries } from '../../metadata/exif/write.ts';

const EXIF_TAGS = { description: 270, software: 305, dateTime: 306, artist: 315 } as const;

/** `dateTime` is in EXIF's form, "2005:01:31 23:59:00". */
export type TextFields = Partial<Record<keyof typeof EXIF_TAGS, string>>;

/** Text that ends at a zero byte, or fills its field. */
export const fieldText = (field: Buffer): string => field.toString('latin1').split('\0', 1)[0].trim();

/** `parts` runs from the year to the second. */
export function exifDateTime(parts: readonly number[]): string {
  const digits = parts.map((part) => String(part).padStart(2, '0'));
  return `${digits.slice(0, 3).join(':')} ${digits.slice(3).join(':')}`;
}

/** Puts the text fields of a format older than EXIF into an EXIF block, so that they can be carried to any other format. */
export function blocksFromText(fields: TextFields): MetadataBlocks {
  const entries = Object.entries(EXIF_TAGS).flatMap(([name, tag]) => {
    const text = fields[name as keyof TextFields];
    return text ? [textEntry(tag, text)] : [];
  });
  return entries.length > 0 ? { exif: exifOfEntries('big', entries) } : {};
}
