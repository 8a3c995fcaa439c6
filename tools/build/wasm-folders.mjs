import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** Each has AssemblyScript in `assembly`, from `index.ts`, which is compiled to `loops.wasm` beside that. */
export const WASM_FOLDERS = readdirSync('src', { recursive: true })
  .filter((path) => /assembly.index\.ts$/.test(path))
  .map((path) => join('src', dirname(dirname(path))));
