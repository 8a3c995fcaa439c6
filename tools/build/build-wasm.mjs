import { renameSync } from 'node:fs';
import asc from 'assemblyscript/asc';

const output = 'src/resample/simd/loops.wasm';
// Written under another name first, so that a running service or test never reads half a module.
const partial = `${output}.${process.pid}.wasm`;
// Warning 112 is about vectors that cross to JavaScript. The helpers that it names are never exported that far.
const { error } = await asc.main(
  [
    'src/resample/simd/assembly/index.ts',
    ...['--outFile', partial, '--enable', 'simd', '--runtime', 'stub', '--use', 'abort='],
    ...[
      '--optimizeLevel',
      '3',
      '--noAssert',
      '--disableWarning',
      '112',
      '--transform',
      './tools/build/inline-everything.mjs',
    ],
  ],
  { stdout: process.stdout, stderr: process.stderr },
);
if (error) throw error;
renameSync(partial, output);
