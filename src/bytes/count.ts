import { TruesizeError } from '../base/errors.ts';

/** An empty record takes a few bytes to store and far more to handle, so every list of them has a limit. */
export function checkCount(format: string, count: number, limit: number, records: string): void {
  if (count <= limit) return;
  throw new TruesizeError(
    'too_costly',
    `The ${format} file has more than ${limit.toLocaleString('en')} ${records}.`,
  );
}
