import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll } from 'vitest';
import { decoded, toSharp } from '../../support/images.ts';
import { run, scratchFolder } from '../../support/tools.ts';

/** The library's own numbers for its enumerations. */
export const CHANNEL = { rgb: 0, r: 1, g: 2, b: 3, a: 4, grey: 5 };
export const QUANTIZER = { wu: 0, neuquant: 1 };
export const DITHER = { fs: 0, bayer4: 1, bayer8: 2, cluster6: 3, cluster8: 4, cluster16: 5, bayer16: 6 };

/** Compiles the driver before the calling file's tests. */
export function freeImageDriver() {
  const folder = scratchFolder();
  const [program, output] = [join(folder, 'driver'), join(folder, 'output.png')];
  beforeAll(() => void run('gcc', [join(import.meta.dirname, 'driver.c'), '-o', program, '-lfreeimage']));

  let files = 0;
  /** A raster goes as a PNG file, and bytes as the file that they are. */
  async function argumentFor(value) {
    if (typeof value !== 'object') return String(value);
    const path = join(folder, `input-${files++}`);
    writeFileSync(
      path,
      value instanceof Uint8Array ? value : await toSharp(value).png({ compressionLevel: 1 }).toBuffer(),
    );
    return path;
  }

  const print = async (input, ...command) =>
    run(program, await Promise.all([input, output, ...command].map(argumentFor)));

  async function file(input, ...command) {
    await print(input, ...command);
    return readFileSync(output);
  }

  return { print, file, apply: async (input, ...command) => decoded(await file(input, ...command)) };
}
