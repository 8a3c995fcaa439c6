import { messageOf } from '../base/errors.ts';
import { bytesOf } from '../base/raster.ts';
import { detectCodec } from '../codecs/registry.ts';
import { Outage } from '../sources/outage.ts';

/** The check runs on the service's event loop, so it looks at no more of a file than this. */
const OPENING_BYTES = 2 ** 20;

/** A server that is being repaired, or that wants a login, may give a page with status 200. That is a failure like a 500. */
export function checkIsImage(bytes: Uint8Array): void {
  const opening = bytesOf(bytes).subarray(0, OPENING_BYTES);
  // Some binary formats can be told only from the whole file, so a larger one that is not text is left to the worker.
  if (opening.length < bytes.length && opening.includes(0)) return;
  try {
    detectCodec(opening);
  } catch (error) {
    throw new Outage('unknown_format', messageOf(error));
  }
}
