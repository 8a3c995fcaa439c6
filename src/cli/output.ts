import { randomUUID } from 'node:crypto';
import { rmSync, type Stats } from 'node:fs';
import { access, constants, open, readlink, realpath, rename, stat, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { fileError } from './file-error.ts';

export interface Output {
  readonly path: string;
  readonly data: Uint8Array | string;
}

export const isStandardOutput = (path: string): boolean => ['-', '/dev/stdout', '/dev/fd/1'].includes(path);

/** Writes to standard output. It is no failure if the reader closes the pipe early, as `head` does. */
export const print = (data: Uint8Array | string): Promise<void> =>
  new Promise((done, fail) => {
    // The callback gets the error too, but without a listener it would end the process.
    process.stdout.once('error', () => {});
    process.stdout.write(data, (error?: NodeJS.ErrnoException | null) =>
      error && error.code !== 'EPIPE' ? fail(error) : done(),
    );
  });

function ignoreMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT') throw error;
}

/** The file that a path leads to through any links, whether or not it exists yet. */
async function targetOf(path: string): Promise<string> {
  const real = await realpath(path).catch(ignoreMissing);
  if (real) return real;
  const link = await readlink(path).catch(ignoreMissing);
  return link ? targetOf(resolve(await realpath(dirname(path)), link)) : path;
}

export async function isSameFile(first: string, second: string): Promise<boolean> {
  const [a, b] = await Promise.all([first, second].map((path) => targetOf(path).catch(() => path)));
  return resolve(a) === resolve(b);
}

/** Writes the temporary file that will replace `old`, with its permissions, and with its owner where that is allowed. */
async function writeDraft(draft: string, data: Output['data'], old?: Stats): Promise<void> {
  const file = await open(draft, 'wx', old?.mode);
  try {
    await file.writeFile(data);
    // Some file systems have neither owners nor modes.
    if (old) await file.chown(old.uid, old.gid).catch(() => {});
    if (old) await file.chmod(old.mode).catch(() => {});
    await file.sync();
  } finally {
    await file.close();
  }
}

interface Prepared {
  /** A pipe or a device cannot be replaced, only written to. */
  readonly isStream: boolean;
  finish(): Promise<void>;
}

async function prepare({ path, data }: Output, drafts: string[]): Promise<Prepared> {
  if (isStandardOutput(path)) return { isStream: true, finish: () => print(data) };
  const old = await stat(path).catch(ignoreMissing);
  const isDescriptor = /^\/dev\/(fd\/|stderr$)/.test(path);
  if (old?.isDirectory()) throw new Error('it is a folder');
  if (isDescriptor || (old && !old.isFile()))
    return { isStream: true, finish: () => writeFile(path, data, { flag: 'a' }) };

  // Renaming would also replace a file that its owner has made read-only.
  if (old) await access(path, constants.W_OK);
  const target = await targetOf(path);
  const draft = join(dirname(target), `.truesize-${randomUUID()}`);
  drafts.push(draft);
  await writeDraft(draft, data, old);
  return { isStream: false, finish: () => rename(draft, target) };
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Runs `clean` after `work`, and also before a signal ends the process in the middle of it. */
async function cleaningUp(work: () => Promise<void>, clean: () => void): Promise<void> {
  const finish = (signal?: NodeJS.Signals) => {
    for (const name of SIGNALS) process.off(name, finish);
    clean();
    if (signal) process.kill(process.pid, signal);
  };
  // A batch writes as many files at once as it has workers.
  for (const name of SIGNALS) process.setMaxListeners(0).on(name, finish);
  await work().finally(finish);
}

/** No file is replaced until every output has been written in full, so a failure leaves each as it was. */
export function writeOutputs(outputs: readonly Output[]): Promise<void> {
  const drafts: string[] = [];
  const blame = (path: string) => (error: unknown) => Promise.reject(fileError('write', path, error));
  return cleaningUp(
    async () => {
      const steps: (Prepared & Output)[] = [];
      for (const output of outputs)
        steps.push({ ...output, ...(await prepare(output, drafts).catch(blame(output.path))) });
      steps.sort((a, b) => Number(b.isStream) - Number(a.isStream));
      for (const { path, finish } of steps) await finish().catch(blame(path));
    },
    () => {
      for (const draft of drafts) rmSync(draft, { force: true });
    },
  );
}
