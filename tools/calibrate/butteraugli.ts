import { execFile } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Raster } from '../../src/base/raster.ts';

/** The 3-norm between two 8-bit RGB pictures, by libjxl's own program (Debian: libjxl-devtools). */
export async function butteraugli(original: Raster, other: Raster): Promise<number> {
  const folder = await mkdtemp(join(tmpdir(), 'truesize-'));
  try {
    const files = await Promise.all(
      [original, other].map(async ({ width, height, data }, i) => {
        const file = join(folder, `${i}.ppm`);
        await writeFile(file, [`P6\n${width} ${height}\n255\n`, data]);
        return file;
      }),
    );
    const { stdout } = await promisify(execFile)('butteraugli_main', [...files, '--pnorm', '3']);
    return Number(/3-norm: ([\d.]+)/.exec(stdout)?.[1]);
  } finally {
    await rm(folder, { recursive: true });
  }
}
