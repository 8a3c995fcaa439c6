import { mkdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import type { Assignment } from './child.ts';
import { Supervisor, type Verdict } from './supervisor.ts';
import { LONG_RUN_TARGETS } from './targets/index.ts';

// npm run fuzz -- [--minutes 10] [--seed N] [--round N] [--out FOLDER] [TARGET...]

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    minutes: { type: 'string', default: '10' },
    seed: { type: 'string', default: String(Math.floor(Date.now() / 1000)) },
    round: { type: 'string' },
    out: { type: 'string', default: join(tmpdir(), 'truesize-fuzz') },
  },
});

const known = LONG_RUN_TARGETS.map(({ name }) => name);
const [seed, minutes, firstRound] = [values.seed, values.minutes, values.round ?? 0].map(Number);
if (positionals.some((name) => !known.includes(name)) || ![seed, minutes, firstRound].every((n) => n >= 0)) {
  console.error(`--minutes, --seed and --round take numbers. The targets are ${known.join(', ')}.`);
  process.exit(2);
}

const tallies = (positionals.length > 0 ? positionals : known).map((target) => ({
  target,
  rounds: 0,
  results: 0,
  refusals: 0,
  findings: 0,
  spent: 0,
  slowest: 0,
  slowestRound: 0,
}));

/** One fault is met again and again. It is known by its message and place, less any numbers. */
const seen = new Set<string>();

function save({ target, round }: Assignment, input: Buffer, fault: string): void {
  const root = fault.split('[cause]: ').at(-1) ?? fault;
  const key = `${target} ${root.split('\n', 2).join().replace(/\d+/g, '')}`;
  if (seen.has(key)) return;
  seen.add(key);
  const path = join(values.out, `${target}-${seed}-${round}`);
  mkdirSync(values.out, { recursive: true });
  writeFileSync(`${path}.bin`, input);
  writeFileSync(`${path}.txt`, `npm run fuzz -- --seed ${seed} --round ${round} ${target}\n\n${fault}\n`);
  console.log(`${path}.txt: ${root.split('\n', 1)[0].slice(0, 200)}`);
}

function count(tally: (typeof tallies)[number], round: number, { outcome, milliseconds }: Verdict): void {
  tally.rounds++;
  tally[outcome === 'result' ? 'results' : outcome === 'finding' ? 'findings' : 'refusals']++;
  // Passing a round to the child has a cost too, which the quickest targets would otherwise not be charged.
  tally.spent += milliseconds + 0.5;
  if (milliseconds > tally.slowest)
    Object.assign(tally, { slowest: Math.ceil(milliseconds), slowestRound: round });
}

const supervisor = new Supervisor();
const end = performance.now() + minutes * 60_000;
console.log(`Seed ${seed}`);
do {
  // Targets share the time equally, so a quick parser gets more rounds than a slow codec.
  const tally = tallies.reduce((least, next) => (next.spent < least.spent ? next : least));
  const order = { target: tally.target, seed, round: firstRound + tally.rounds };
  const verdict = await supervisor.run(order);
  count(tally, order.round, verdict);
  if (verdict.fault) save(order, verdict.input, verdict.fault);
} while (values.round === undefined && performance.now() < end);
supervisor.close();

const total = (column: 'rounds' | 'findings') => tallies.reduce((sum, tally) => sum + tally[column], 0);
console.table(Object.fromEntries(tallies.map(({ target, spent: _, ...columns }) => [target, columns])));
console.log(
  `${total('rounds')} rounds, ${total('findings')} findings, at most ${Math.round(supervisor.peak)} MB.`,
);
process.exitCode = total('findings') > 0 ? 1 : 0;
