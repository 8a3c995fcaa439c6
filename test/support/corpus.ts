import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

const folder = resolve(process.env.TRUESIZE_CORPUS ?? join(import.meta.dirname, '../../../shared/corpus'));

export const corpusPath = (file) => join(folder, file);

export const readCorpus = (file) => readFileSync(corpusPath(file));

/** The folder beside the corpus, of files that are easily misread. It has better references for some of the corpus's. */
export const readCase = (file) => readCorpus(join('../cases', file));

export const cases = JSON.parse(readCase('manifest.json').toString());

export const manifest = JSON.parse(readCorpus('manifest.json').toString());
