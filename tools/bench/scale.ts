import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { table } from '../manual/markdown.ts';
import { madeSample } from './images.ts';
import { interleave, median, milliseconds, speedRatio } from './measure.ts';
import { growthDuring } from './processes.ts';
import { post, startTruesize } from './servers.ts';

/** The folder's largest HEIC. No library here can make one. */
function largestHeicIn(folder: string): Buffer | undefined {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => /\.heic$/i.test(name))
    .map((name) => readFileSync(join(folder, name)))
    .sort((a, b) => b.length - a.length)[0];
}

export async function threadTable(rounds: number, folder?: string): Promise<string> {
  const tiffOf = async (width: number, height: number) =>
    sharp((await madeSample(width, height, 'jpeg')).bytes)
      .tiff()
      .toBuffer();
  const heic = folder === undefined ? undefined : largestHeicIn(folder);
  const cases = [
    ['Resampling a 4928×3279 TIFF to 852 wide', await tiffOf(4928, 3279), 'w=852', ['resample']],
    [
      'Resampling a 3200×2400 TIFF to 1600 wide, `linear`',
      await tiffOf(3200, 2400),
      'w=1600&linear',
      ['resample'],
    ],
    [
      'Resampling an 8192×4096 TIFF to 2048 wide, `p=hwvp`',
      await tiffOf(8192, 4096),
      'w=2048&p=hwvp',
      ['resample'],
    ],
    ...(heic
      ? [['A HEIC to an 800 wide JPEG', heic, 'w=800', ['decode', 'resample', 'encode']] as const]
      : []),
  ] as const;
  const servers = await Promise.all(
    ['1', '2'].map((TRUESIZE_WORKERS) => startTruesize({ TRUESIZE_WORKERS })),
  );
  const rows: string[][] = [];
  try {
    for (const [name, bytes, query, steps] of cases) {
      const [one, two] = servers.map((server) => async () => {
        const { timings } = await post(server, query, bytes);
        return steps.reduce((sum, step) => sum + timings[step], 0);
      });
      const times = await interleave({ one, two }, rounds);
      rows.push([
        name,
        milliseconds(times.one),
        milliseconds(times.two),
        `**${speedRatio(times, 'two', 'one').toFixed(2)}**`,
      ]);
    }
  } finally {
    await Promise.all(servers.map((server) => server.stop()));
  }
  return table(['Work', 'One worker, ms', 'Two workers, ms', 'Times the speed'], rows);
}

const MEBIBYTE = 2 ** 20;

/**
 * A fresh server each time, so that no peak is hidden by memory that an earlier one left behind. With one worker, a slow
 * job would also start the standby process.
 */
async function measureSphere(file: Buffer, query: string) {
  const small = await madeSample(1024, 512, 'jpeg');
  const server = await startTruesize({ TRUESIZE_WORKERS: '2' });
  try {
    for (let i = 0; i < 20; i++) await post(server, query, small.bytes);
    const growth = await growthDuring(server, () => post(server, query, file));
    const { sphere: times } = await interleave({ sphere: () => post(server, query, file) }, 3);
    return { growth, time: median(times) };
  } finally {
    await server.stop();
  }
}

const JPEG_QUERIES = ['w=300', 'p=hwvp&pct=25', 'p=hwvp&w=2048&k=fine'];

/** The lossless files are blurred, so that they fit in the limit on uploads. */
const SCALES = [
  ['jpeg', 5120, JPEG_QUERIES],
  ['jpeg', 16384, JPEG_QUERIES],
  ['png', 14200, ['w=1200']],
  ['tiff', 14200, ['w=1200']],
] as const;

export async function scaleTable(): Promise<string> {
  if (process.platform !== 'linux') return 'Not run: peak memory is read from /proc.';
  const rows: string[][] = [];
  for (const [format, width, queries] of SCALES) {
    const jpeg = (await madeSample(width, width / 2, 'jpeg')).bytes;
    const options = format === 'tiff' ? ({ compression: 'lzw' } as const) : {};
    const bytes = format === 'jpeg' ? jpeg : await sharp(jpeg).blur(9).toFormat(format, options).toBuffer();
    const pixels = (width * width) / 2;
    for (const query of queries) {
      const { growth, time } = await measureSphere(bytes, query);
      rows.push([
        `${format.toUpperCase()}, ${width}×${width / 2} (${Math.round(pixels / 1e6)} MP), \`${query}\``,
        ((1e6 * time) / pixels).toFixed(1),
        ...[bytes.length / MEBIBYTE, (3 * pixels) / MEBIBYTE, growth].map((size) => size.toFixed(0)),
      ]);
    }
  }
  return table(['Source', 'ns a pixel', 'File, MiB', 'Decoded frame, MiB', 'Peak over idle, MiB'], rows);
}
