import { format } from 'node:util';
import { vi } from 'vitest';
import { run } from '../../src/cli/run.ts';

/** Runs `truesize` without the cost of a process, and gives its status and what it printed. */
export async function runInProcess(words) {
  const printed = { out: '', err: '' };
  const spies = [
    vi.spyOn(process.stdout, 'write').mockImplementation((data, done) => {
      printed.out += data;
      done();
      return true;
    }),
    vi.spyOn(console, 'error').mockImplementation((...parts) => {
      printed.err += `${format(...parts)}\n`;
    }),
  ];
  try {
    const status = await run(words);
    return { status, ...printed };
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}
