import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { PassThrough, pipeline } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { types } from 'node:util';
import { messageOf, TruesizeError } from '../base/errors.ts';
import type { Input } from '../pipeline/source/open.ts';

/** A file's bytes, a Blob or File, a Node or web stream, or a `file:` URL. */
export type ImageInput =
  Uint8Array | ArrayBuffer | Blob | AsyncIterable<Uint8Array> | ReadableStream<Uint8Array> | URL;

const unreadable =
  (what: string, signal?: AbortSignal) =>
  (cause: NodeJS.ErrnoException): never => {
    signal?.throwIfAborted();
    const code = cause?.code === 'ENOENT' ? 'not_found' : 'source_failed';
    throw new TruesizeError(code, `The ${what} could not be read: ${messageOf(cause)}.`, { cause });
  };

async function readUrl(url: URL, signal?: AbortSignal): Promise<Input> {
  const path = fileURLToPath(url);
  return { bytes: await readFile(path, { signal }).catch(unreadable('file', signal)), name: basename(path) };
}

/** Through a stream of our own, which a signal can end even while the caller's is silent. */
async function readStream(source: AsyncIterable<Uint8Array>, signal?: AbortSignal): Promise<Input> {
  const own = new PassThrough({ signal });
  pipeline(source, own, () => {});
  return { bytes: await buffer(own).catch(unreadable('stream', signal)) };
}

/** A string is refused: one that came from a visitor must not be able to name a file. */
export async function readImageInput(file: ImageInput, signal?: AbortSignal): Promise<Input> {
  if (types.isUint8Array(file)) return { bytes: file };
  if (types.isAnyArrayBuffer(file)) return { bytes: new Uint8Array(file) };
  if (file instanceof Blob)
    return { bytes: new Uint8Array(await file.arrayBuffer()), name: (file as File).name };
  if (file instanceof URL && file.protocol === 'file:') return readUrl(file, signal);
  if (Symbol.asyncIterator in Object(file)) return readStream(file as AsyncIterable<Uint8Array>, signal);
  throw new TruesizeError(
    'missing_image',
    "The image must be a file's bytes (a Buffer, Uint8Array or ArrayBuffer), a Blob, a stream, or a URL object for a file: see pathToFileURL.",
  );
}
