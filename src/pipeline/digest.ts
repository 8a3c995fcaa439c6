import { createHash } from 'node:crypto';
import { readAt, type StoredFile, withStoredFile } from '../base/stored-file.ts';

/** A piece of this size is still in the processor's cache when it is hashed. */
const PIECE_BYTES = 256 * 1024;

/** A file's SHA-256, in hexadecimal. It holds only a piece of the file at a time. */
export const digestFile = ({ file }: { file: StoredFile }): string =>
  withStoredFile(file, (descriptor) => {
    const hash = createHash('sha256');
    const piece = Buffer.allocUnsafeSlow(Math.min(PIECE_BYTES, file.length));
    for (let at = 0; at < file.length; at += piece.length)
      hash.update(readAt(descriptor, piece.subarray(0, file.length - at), at));
    return hash.digest('hex');
  });
