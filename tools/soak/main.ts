import { readFileSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { table, withSection } from '../manual/markdown.ts';
import { capped } from './capped.ts';
import type { Finding } from './client.ts';
import { fairness } from './fairness.ts';
import { faults } from './faults.ts';
import { gallery } from './gallery.ts';
import { growth } from './growth.ts';
import { overload } from './overload.ts';
import { small } from './small.ts';
import { stalled } from './stalled.ts';

const PAGE = 'docs/reliability.md';

const PARTS: Record<string, () => Promise<Finding[]>> = {
  overload,
  gallery,
  stalled,
  fairness,
  capped,
  small,
  faults,
  growth,
};

const { values, positionals } = parseArgs({
  options: { write: { type: 'boolean' } },
  allowPositionals: true,
});
const unknown = positionals.find((name) => !(name in PARTS));
if (unknown)
  throw new Error(`There is no part "${unknown}". The parts are ${Object.keys(PARTS).join(', ')}.`);

for (const name of positionals.length > 0 ? positionals : Object.keys(PARTS)) {
  const findings = await PARTS[name]();
  const content = table(
    ['Situation', 'Outcome'],
    findings.map(([situation, outcome]) => [situation, outcome]),
  );
  console.log(`\n${name}\n\n${content}`);
  for (const [situation] of findings.filter(([, , passed]) => passed === false)) {
    console.error(`Failed: ${situation}`);
    process.exitCode = 1;
  }
  if (values.write) writeFileSync(PAGE, withSection(readFileSync(PAGE, 'utf8'), name, content));
}
