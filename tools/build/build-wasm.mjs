import { renameSync } from 'node:fs';
import asc from 'assemblyscript/asc';
import { WASM_FOLDERS } from './wasm-folders.mjs';

for (const folder of WASM_FOLDERS) {
  const output = `${folder}/loops.wasm`;
  // Written under another name first, so that a running service or test never reads half a module.
  const partial = `${output}.${process.pid}.wasm`;
  // Warning 112 is about vectors that cross to JavaScript, which none does. 201 is about 64-bit addresses.
  const { error } = await asc.main(
    [
      `${folder}/assembly/index.ts`,
      ...['--outFile', partial, '--enable', 'simd', '--runtime', 'stub', '--use', 'abort='],
      ...['--optimizeLevel', '3', '--noAssert', '--disableWarning', '112', '--disableWarning', '201'],
      ...['--transform', './tools/build/inline-everything.mjs'],
    ],
    { stdout: process.stdout, stderr: process.stderr },
  );
  if (error) throw error;
  renameSync(partial, output);
}
