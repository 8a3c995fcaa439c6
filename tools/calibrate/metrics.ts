import { execFile } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Raster } from '../../src/base/raster.ts';

/** Runs one of libjxl's programs on two 8-bit RGB pictures, and gives what it prints. */
async function compare(
  program: string,
  original: Raster,
  other: Raster,
  flags: string[] = [],
): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), 'truesize-'));
  try {
    const files = await Promise.all(
      [original, other].map(async ({ width, height, data }, i) => {
        const file = join(folder, `${i}.ppm`);
        await writeFile(file, [`P6\n${width} ${height}\n255\n`, data]);
        return file;
      }),
    );
    return (await promisify(execFile)(program, [...files, ...flags])).stdout;
  } finally {
    await rm(folder, { recursive: true });
  }
}

/** The 3-norm, by `butteraugli_main` (Debian: libjxl-devtools). */
export const butteraugli = async (original: Raster, other: Raster): Promise<number> =>
  Number(/3-norm: ([\d.]+)/.exec(await compare('butteraugli_main', original, other, ['--pnorm', '3']))?.[1]);

/** How far the score falls short of 100, by `ssimulacra2`, which comes with libjxl from 0.8. */
export const ssimulacra2 = async (original: Raster, other: Raster): Promise<number> =>
  100 - Number(await compare('ssimulacra2', original, other));
