import { readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import sharp from 'sharp';
import { withSection } from '../manual/markdown.ts';
import { coreTable, edgeTable } from './core.ts';
import { everydayTable } from './everyday.ts';
import { handOverTable } from './hand-over.ts';
import { hitTable } from './hits.ts';
import { httpTable } from './http.ts';
import { listenerTable } from './listener.ts';
import { scaleTable, threadTable } from './scale.ts';
import { sphereTables } from './sphere.ts';
import { variantTables } from './variants.ts';

const pageOf = (section: string): string =>
  section === 'listener' ? 'docs/deploy.md' : 'docs/performance.md';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string' },
    match: { type: 'string' },
    rounds: { type: 'string', default: '11' },
    write: { type: 'boolean' },
  },
});
const [folder] = positionals;
const rounds = Number(values.rounds);
const requests = { folder, match: values.match ? new RegExp(values.match) : undefined };

sharp.cache(false);
sharp.concurrency(1);

const SECTIONS: Record<string, () => string | Promise<string>> = {
  machine: () =>
    `Measured on ${availableParallelism()} cores of an ${cpus()[0].model}, with Node ${process.versions.node}, ` +
    `sharp ${sharp.versions.sharp} and libvips ${sharp.versions.vips}, over ${rounds} rounds.`,
  core: () => coreTable(rounds),
  edges: () => edgeTable(rounds),
  http: () => httpTable(rounds, requests),
  everyday: () => everydayTable(rounds, requests),
  hits: () => hitTable(rounds),
  variants: () => variantTables(rounds, folder),
  sphere: () => sphereTables(rounds),
  'hand-over': () => handOverTable(rounds),
  listener: () => listenerTable(rounds),
  threads: () => threadTable(rounds, folder),
  scale: scaleTable,
};

for (const name of values.only?.split(',') ?? Object.keys(SECTIONS)) {
  if (!(name in SECTIONS)) throw new Error(`--only takes a list of ${Object.keys(SECTIONS).join(', ')}.`);
  const content = await SECTIONS[name]();
  console.log(`${content}\n`);
  if (values.write)
    writeFileSync(pageOf(name), withSection(readFileSync(pageOf(name), 'utf8'), name, content));
}
