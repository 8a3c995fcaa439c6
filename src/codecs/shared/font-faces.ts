import { readFileSync, statSync } from 'node:fs';
import * as harfbuzz from 'harfbuzzjs';
import { LRUCache } from 'lru-cache';
import type { FontFace } from './font-file.ts';

/** HarfBuzz frees a file once nothing refers to it. A font for Chinese takes a third of this room. */
const files = new LRUCache<string, harfbuzz.Blob>({
  maxSize: 64 * 2 ** 20,
  sizeCalculation: (_, path) => statSync(path).size,
  memoMethod: (path) => new harfbuzz.Blob(readFileSync(path)),
});

/** A font file's face, as HarfBuzz holds it. Captions and SVG share one copy of each file. */
export const openFace = ({ path, index }: FontFace): harfbuzz.Face =>
  new harfbuzz.Face(files.memo(path), index);
