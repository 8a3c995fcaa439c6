import { spawn, spawnSync } from 'node:child_process';
import { buffer } from 'node:stream/consumers';

export const hasImageMagick = (): boolean =>
  /ImageMagick/.test(String(spawnSync('convert', ['-version']).stdout));

/** One process for each image, on one thread like the others. It converts no profile. */
export async function withImageMagick(query: string, bytes: Buffer): Promise<void> {
  const { w, h, q, c = 'jpeg', linear } = Object.fromEntries(new URLSearchParams(query));
  const sized = h ? ['-resize', `${w}x${h}^`, '-gravity', 'center', '-extent', `${w}x${h}`] : ['-resize', w];
  const resize = linear ? ['-colorspace', 'RGB', ...sized, '-colorspace', 'sRGB'] : sized;
  const args = [
    '-limit',
    'thread',
    '1',
    '-',
    '-filter',
    'Lanczos',
    ...resize,
    '-strip',
    ...(c !== 'png' ? ['-quality', q] : []),
    `${c}:-`,
  ];
  const child = spawn('convert', args, { stdio: ['pipe', 'pipe', 'inherit'] });
  child.stdin.end(bytes);
  if ((await buffer(child.stdout)).length === 0) throw new Error('ImageMagick gave no image.');
}
