import { TruesizeError } from '../base/errors.ts';

/** Limits the length of a list of records, because an empty record takes a few bytes to store and far more to handle. */
export function checkCount(format: string, count: number, limit: number, records: string): void {
  if (count <= limit) return;
  throw new TruesizeError(
    'too_costly',
    `The ${format} file has more than ${limit.toLocaleString('en')} ${records}.`,
  );
}
