import type { BigIntStats } from 'node:fs';
import { type FileHandle, lstat, open, readlink, realpath } from 'node:fs/promises';
import { join, resolve, sep } from 'node:path';
import { quote, TruesizeError } from '../base/errors.ts';
import { CAUTIOUS_READ, type Content, stampOf } from '../base/stored-file.ts';
import { type Allowance, collect, SMALL_BYTES, tooManyBytes } from './collect.ts';
import { Outage } from './outage.ts';
import { fileNameOf, type ReadContext, type Reading, type Source } from './source.ts';

/** File systems keep time in steps of up to two seconds, so a file this young could change again unseen. */
const SETTLED_MS = 2000;

/** Those that keep fractions of a second do so in steps of 10 ms at most. */
const FINELY_SETTLED_MS = 100;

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

const ageOf = ({ ctimeMs }: BigIntStats): number => Date.now() - Number(ctimeMs);

/** Whether a worker that finds the same stamp can be sure of the same bytes. */
const hasSureStamp = (stats: BigIntStats): boolean =>
  ageOf(stats) >= (stats.ctimeNs % 1_000_000_000n === 0n ? SETTLED_MS : FINELY_SETTLED_MS);

const validatorOf = (stats: BigIntStats): string | undefined =>
  ageOf(stats) < SETTLED_MS ? undefined : stampOf(stats);

async function copyOf(file: FileHandle, size: number, allowance: Allowance): Promise<Content> {
  if (size === 0) return new Uint8Array();
  const stream = file.createReadStream({ end: size - 1, autoClose: false });
  return collect(stream, 'source', allowance, size).finally(() => stream.destroy());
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

/** The file's real path, and a check that throws for a real path outside the folder. */
async function resolveInside(folder: string, path: string) {
  // The path is resolved each time, since the folder may be a link that a deployment swaps.
  const root = await realpath(folder).catch((error) => Promise.reject(unreadable(error)));
  const inside = (real: string): string => {
    if (`${real}${sep}`.startsWith(join(root, sep))) return real;
    throw new TruesizeError('forbidden_source', `The path ${quote(path)} leads out of the origin.`);
  };
  const whole = join(root, path);
  const real = await realpath(whole).catch(async (error) => {
    // Whether a file exists behind a link that leads out is not the caller's to learn.
    inside(await nearestExisting(whole));
    throw error;
  });
  return { real: inside(real), inside };
}

/** Finds the file without opening it. Where its path has no link, that takes two calls side by side. */
async function find(folder: string, path: string): Promise<{ real: string; stats: BigIntStats }> {
  const whole = join(folder, path);
  const [resolved, stats] = await Promise.all([realpath(whole), lstat(whole, { bigint: true })]).catch(
    () => [],
  );
  if (stats && resolved === whole) return { real: whole, stats };
  const { real } = await resolveInside(folder, path);
  return { real, stats: await lstat(real, { bigint: true }) };
}

async function copyInside(folder: string, path: string, allowance: Allowance): Promise<Reading> {
  const { real, inside } = await resolveInside(folder, path);
  const file = await open(real, CAUTIOUS_READ);
  try {
    // A folder on the way may have become a link since. Linux can say what was really opened.
    const opened = readlink(`/proc/self/fd/${file.fd}`).catch(() => real);
    const stats = await file.stat({ bigint: true });
    inside(await opened);
    if (!stats.isFile()) throw missing(path);
    if (stats.size > allowance.maxBytes) throw tooManyBytes('source', allowance.maxBytes);
    const validator = validatorOf(stats);
    return { bytes: await copyOf(file, Number(stats.size), allowance), validator };
  } finally {
    await file.close();
  }
}

/** Points to the file, for a worker to read. Any that is small, changing or to be refused is opened here instead. */
async function readInside(
  folder: string,
  path: string,
  maxBytes: number,
  { lease, copies }: ReadContext,
  known?: string,
): Promise<Reading> {
  const { real, stats } = await find(folder, path);
  const length = Number(stats.size);
  if (stats.isFile() && length <= maxBytes) {
    const validator = validatorOf(stats);
    if (known !== undefined && validator === known) return { validator };
    if (length > SMALL_BYTES && hasSureStamp(stats) && !copies)
      return { bytes: { path: real, length, stamp: stampOf(stats) }, validator };
  }
  return copyInside(folder, path, { maxBytes, lease });
}

/** Symbolic links are followed only as long as they end inside the folder. */
export const folderSource = (folder: string, path: string, maxBytes: number): Source => ({
  id: `folder ${join(folder, path)}`,
  name: fileNameOf(path),
  read: (context, validator) =>
    readInside(folder, path, maxBytes, context, validator).catch((error) =>
      Promise.reject(publicError(error, path)),
    ),
});
