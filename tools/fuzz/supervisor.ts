import { type ChildProcess, fork } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { attempt } from '../../src/base/attempt.ts';
import type { Assignment, Report } from './child.ts';

/** By the clock, so with room for a busy machine. The table of results shows the slowest rounds. */
const MOST_SECONDS = 20;
const MOST_MEGABYTES = 768;
const POLL_MS = 100;
const SWOLLEN = `It took over ${MOST_MEGABYTES} MB.`;

export interface Verdict {
  readonly input: Buffer;
  readonly milliseconds: number;
  /** "result", an error's code, or "finding". */
  readonly outcome: string;
  readonly fault?: string;
}

/** The most that a process has held. Only Linux tells it; elsewhere the heap's own limit is the only one. */
function peakMegabytes(child: ChildProcess): number {
  const status = attempt(() => readFileSync(`/proc/${child.pid}/status`, 'latin1')) ?? '';
  return Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? 0) / 1024;
}

/** Runs one round at a time in a child, and replaces a child that hangs, swells or dies. */
export class Supervisor {
  peak = 0;
  #child: ChildProcess | undefined;

  /** Earlier rounds leave garbage behind, so a round is blamed for memory only if it needs as much in a new child. */
  async run(order: Assignment): Promise<Verdict> {
    const fresh = this.#child === undefined;
    const verdict = await this.#tryRound(order);
    return verdict.fault === SWOLLEN && !fresh ? this.#tryRound(order) : verdict;
  }

  #tryRound(order: Assignment): Promise<Verdict> {
    this.#child ??= fork(new URL('child.ts', import.meta.url), {
      execArgv: [...process.execArgv, `--max-old-space-size=${MOST_MEGABYTES}`],
      serialization: 'advanced',
    });
    const child = this.#child;
    return new Promise((resolve, reject) => {
      let begun: { input: Buffer; at: number } | undefined;
      const finish = (outcome: string, fault?: string) => {
        clearInterval(watch);
        child.removeAllListeners('message').removeAllListeners('exit');
        if (begun)
          resolve({ input: begun.input, milliseconds: performance.now() - begun.at, outcome, fault });
        else reject(new Error(`The seeds of ${order.target} could not be made.`));
      };
      const abandon = (fault: string) => {
        this.close();
        finish('finding', fault);
      };
      const withinBounds = () => {
        const megabytes = peakMegabytes(child);
        this.peak = Math.max(this.peak, megabytes);
        const late = begun && performance.now() - begun.at > MOST_SECONDS * 1000;
        if (late) abandon(`It ran for over ${MOST_SECONDS} seconds.`);
        else if (megabytes > MOST_MEGABYTES) abandon(SWOLLEN);
        return this.#child === child;
      };
      const watch = setInterval(withinBounds, POLL_MS);
      child.on('exit', (code, signal) => abandon(`The process ended with ${signal ?? code}.`));
      child.on('message', (report: Report) => {
        if ('input' in report) begun = { input: report.input, at: performance.now() };
        else if ('fault' in report) finish('finding', report.fault);
        else if (withinBounds()) finish(report.outcome);
      });
      child.send(order);
    });
  }

  close(): void {
    this.#child?.kill('SIGKILL');
    this.#child = undefined;
  }
}
