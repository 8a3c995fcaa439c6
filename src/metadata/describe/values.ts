export type TagValue = string | number | boolean | null | readonly TagValue[] | Tags;

export interface Tags {
  readonly [name: string]: TagValue;
}

export const GROUP_NAMES = ['exif', 'gps', 'iptc', 'xmp', 'icc', 'panorama'] as const;

export type TagGroups = Partial<Record<(typeof GROUP_NAMES)[number], Tags>>;

/** Stands in for a value that is not text. */
export const binarySummary = (length: number): string => `(binary, ${length} bytes)`;

/** What exifr gives, as plain JSON. A fraction with a zero denominator, which means "unknown", becomes null. */
function toTagValue(value: unknown): TagValue {
  if (typeof value === 'string' || typeof value === 'boolean') return value;
  if (typeof value === 'number') return Number.isFinite(value) ? value : null;
  if (value instanceof Date) return value.toJSON();
  if (Array.isArray(value)) return value.map(toTagValue);
  if (ArrayBuffer.isView(value)) {
    const numbers = value as Uint8Array;
    return numbers.length === 1 ? toTagValue(numbers[0]) : Array.from(numbers, toTagValue);
  }
  return typeof value === 'object' && value !== null ? toTags(value) : null;
}

/** Leaves out the tags that have no value. */
export const toTags = (object: object): Tags =>
  Object.fromEntries(
    Object.entries(object).flatMap(([name, value]) =>
      value === undefined ? [] : [[name, toTagValue(value)]],
    ),
  );
