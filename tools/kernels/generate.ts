/** Designs the six fine kernels and writes their control points into the source. */
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { design } from './design.ts';
import { TARGETS } from './targets.ts';

const root = join(import.meta.dirname, '../..');
const file = join(root, 'src/resample/fine-points.ts');

/** Finer than a 16-bit level. */
const DECIMALS = 7;

const points: Record<string, number[]> = {};
for (const [name, target] of Object.entries(TARGETS)) {
  points[name] = (await design(target)).map((point) => Number(point.toFixed(DECIMALS)));
}

const source = `// Written by \`npm run kernels\`. To change a kernel, edit tools/kernels/targets.ts and run that.

/** Control points for \`splineKernel\`. */
export const FINE_POINTS = ${JSON.stringify(points)};
`;
const biome = join(root, 'node_modules/@biomejs/biome/bin/biome');
const format = [biome, 'format', `--stdin-file-path=${file}`];
writeFileSync(file, execFileSync(process.execPath, format, { input: source, cwd: root }));
