import { createHash } from 'node:crypto';
import { pin } from '../base/garbage.ts';
import type { Source } from './source.ts';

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
