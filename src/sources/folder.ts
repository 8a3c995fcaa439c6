import { type BigIntStats, constants } from 'node:fs';
import { type FileHandle, open, readlink, realpath } from 'node:fs/promises';
import { join, resolve, sep } from 'node:path';
import { quote, TruesizeError } from '../base/errors.ts';
import { type Allowance, tooManyBytes } from './collect.ts';
import { Outage } from './outage.ts';
import { fileNameOf, type Source } from './source.ts';

/** File systems keep time in steps of up to two seconds, so a file this young could change again unseen. */
const SETTLED_MS = 2000;

/** Without O_NONBLOCK, opening a named pipe would wait for a writer for ever. */
const FLAGS = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;

const MISSING = ['ENOENT', 'ENOTDIR', 'EISDIR', 'ENAMETOOLONG', 'ELOOP', 'ENXIO'];

const missing = (path: string) => new TruesizeError('not_found', `The origin has no file ${quote(path)}.`);

const unreadable = (cause: unknown) =>
  new Outage('source_failed', `The origin could not be read (${(cause as NodeJS.ErrnoException).code}).`, {
    cause,
  });

/** The system's own messages hold the server's paths. */
function publicError(error: unknown, path: string): TruesizeError {
  if (error instanceof TruesizeError) return error;
  const { code = '' } = error as NodeJS.ErrnoException;
  if (MISSING.includes(code)) return missing(path);
  if (code !== 'EACCES' && code !== 'EPERM') return unreadable(error);
  return new TruesizeError('forbidden_source', `The file ${quote(path)} may not be read.`);
}

/** The change time catches a copy that keeps the size and the modification time. */
function validatorOf({ ino, size, mtimeNs, ctimeNs, ctimeMs }: BigIntStats): string | undefined {
  return Date.now() - Number(ctimeMs) < SETTLED_MS ? undefined : [ino, size, mtimeNs, ctimeNs].join('-');
}

async function readAll(file: FileHandle, size: number): Promise<Buffer> {
  const bytes = Buffer.allocUnsafeSlow(size);
  let length = 0;
  while (length < size) {
    const { bytesRead } = await file.read(bytes, length, Math.min(size - length, 2 ** 30), length);
    if (bytesRead === 0) break;
    length += bytesRead;
  }
  return bytes.subarray(0, length);
}

const MOST_LINKS = 40;

/** The real path of as much of `path` as exists, through links whose target is missing too. */
async function nearestExisting(path: string, links = 0): Promise<string> {
  let real: string = sep;
  const names = path.split(sep);
  for (const [index, name] of names.entries()) {
    const next = index === 0 ? `${name}${sep}` : join(real, name);
    const found = await realpath(next).catch(() => undefined);
    if (found === undefined) {
      const target = links < MOST_LINKS && (await readlink(next).catch(() => undefined));
      return target ? nearestExisting(resolve(real, target), links + 1) : real;
    }
    real = found;
  }
  return real;
}

async function readInside(folder: string, path: string, { maxBytes, lease }: Allowance, known?: string) {
  // The path is resolved each time, since the folder may be a link that a deployment swaps.
  const root = await realpath(folder).catch((error) => Promise.reject(unreadable(error)));
  const inside = (real: string): string => {
    if (`${real}${sep}`.startsWith(join(root, sep))) return real;
    throw new TruesizeError('forbidden_source', `The path ${quote(path)} leads out of the origin.`);
  };
  const whole = join(root, path);
  const real = inside(
    await realpath(whole).catch(async (error) => {
      // Whether a file exists behind a link that leads out is not the caller's to learn.
      inside(await nearestExisting(whole));
      throw error;
    }),
  );
  const file = await open(real, FLAGS);
  try {
    // A folder on the way may have become a link since. Linux can say what was really opened.
    const opened = readlink(`/proc/self/fd/${file.fd}`).catch(() => real);
    const stats = await file.stat({ bigint: true });
    inside(await opened);
    if (!stats.isFile()) throw missing(path);
    if (stats.size > maxBytes) throw tooManyBytes('source', maxBytes);
    const validator = validatorOf(stats);
    if (known !== undefined && validator === known) return { validator };
    await lease?.take(Number(stats.size));
    return { bytes: await readAll(file, Number(stats.size)), validator };
  } finally {
    await file.close();
  }
}

/** Symbolic links are followed only as long as they end inside the folder. */
export const folderSource = (folder: string, path: string, maxBytes: number): Source => ({
  id: `folder ${join(folder, path)}`,
  name: fileNameOf(path),
  read: ({ lease }, validator) =>
    readInside(folder, path, { maxBytes, lease }, validator).catch((error) =>
      Promise.reject(publicError(error, path)),
    ),
});
