import { messageOf } from '../base/errors.ts';
import { type Content, loadContent } from '../base/stored-file.ts';
import { CODECS, detectCodec, findCodec, hasExtension } from '../codecs/registry.ts';
import { Outage } from '../sources/outage.ts';
import type { SentInput } from '../workers/inputs.ts';

/** The check runs on the service's event loop, so it looks at no more of a file than this. */
const OPENING_BYTES = 2 ** 20;
/** Most formats show in far less. */
const SIGNATURE_BYTES = 4096;

/** A server that is being repaired, or that wants a login, may give a page with status 200. That is a failure like a 500. */
export function checkIsImage(bytes: Content): void {
  if (bytes.length > SIGNATURE_BYTES && findCodec(loadContent(bytes, SIGNATURE_BYTES))) return;
  const opening = loadContent(bytes, OPENING_BYTES);
  // Some binary formats can be told only from the whole file, so a larger one that is not text is left to the worker.
  if (opening.length < bytes.length && opening.includes(0)) return;
  try {
    detectCodec(opening);
  } catch (error) {
    throw new Outage('unknown_format', messageOf(error));
  }
}

/** Whether the file's opening is that of a format that is dear to decode. A wrong answer costs only time. */
export function looksDear({ bytes, name = '' }: SentInput): boolean {
  const signed = findCodec(loadContent(bytes, SIGNATURE_BYTES));
  // A camera's file starts as a TIFF does.
  if (signed?.name !== 'tiff') return !!signed?.reader.isDear;
  const isNamedSo = CODECS.some((codec) => codec.reader?.isDear && hasExtension(codec, name));
  return isNamedSo || !!findCodec(loadContent(bytes, OPENING_BYTES))?.reader.isDear;
}
