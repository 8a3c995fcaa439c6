import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

const folder = resolve(process.env.TRUESIZE_CORPUS ?? join(import.meta.dirname, '../../../shared/corpus'));

export const corpusPath = (file) => join(folder, file);

export const readCorpus = (file) => readFileSync(corpusPath(file));

export const manifest = JSON.parse(readCorpus('manifest.json').toString());
