import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { buffer } from 'node:stream/consumers';
import type { Input } from '../pipeline/source/open.ts';
import { fileError } from './file-error.ts';

/** These names are read as standard input. Opening them as files fails when the stream is a socket, as it often is. */
export const isStandardInput = (path: string): boolean => ['-', '/dev/stdin', '/dev/fd/0'].includes(path);

export async function readInput(path: string): Promise<Input> {
  try {
    if (isStandardInput(path)) return { bytes: await buffer(process.stdin) };
    return { bytes: await readFile(path), name: basename(path) };
  } catch (error) {
    throw fileError('read', path, error);
  }
}
