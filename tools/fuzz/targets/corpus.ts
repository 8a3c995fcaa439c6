import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { findCodec } from '../../../src/codecs/registry.ts';
import type { Target } from '../run.ts';
import { fileTarget } from './files.ts';

const MOST_BYTES = 100_000;

const smallImagesIn = (folder: string): Buffer[] =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .sort()
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile() && statSync(path).size <= MOST_BYTES)
    .map((path) => readFileSync(path))
    .filter((file) => findCodec(file));

const folder = process.env.TRUESIZE_CORPUS;

/** Real files have what no builder here makes, such as HEVC, grids and PDF. Only the long run takes them. */
export const CORPUS_TARGETS: Target[] = folder ? [fileTarget('corpus', () => smallImagesIn(folder))] : [];
