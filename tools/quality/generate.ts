/** Measures truesize and sharp, and rewrites the tables and pictures of docs/quality.md. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withSection } from '../manual/markdown.ts';
import { responseChart } from './chart.ts';
import { pictures } from './pictures.ts';
import { tables } from './tables.ts';

const docs = join(import.meta.dirname, '../../docs');

const images = { ...(await pictures()), 'responses.svg': await responseChart() };
for (const [name, content] of Object.entries(images)) writeFileSync(join(docs, 'images', name), content);

const path = join(docs, 'quality.md');
let page = readFileSync(path, 'utf8');
for (const [name, table] of Object.entries(await tables())) page = withSection(page, name, table);
writeFileSync(path, page);
