import { readFileSync, writeFileSync } from 'node:fs';
import { table } from '../manual/markdown.ts';
import { madeSample } from './images.ts';
import { interleave, median, milliseconds, speedRatio, verdict } from './measure.ts';
import { post, startTruesize } from './servers.ts';

export async function threadTable(rounds: number): Promise<string> {
  const cases = [
    [
      '4928×3279 JPEG to 852 wide, `preshrink=false`',
      await madeSample(4928, 3279, 'jpeg'),
      'w=852&preshrink=false',
    ],
    ['3200×2400 JPEG to 1600 wide, `linear`', await madeSample(3200, 2400, 'jpeg'), 'w=1600&linear'],
    ['8192×4096 JPEG to 2048 wide, `p=hwvp`', await madeSample(8192, 4096, 'jpeg'), 'w=2048&p=hwvp'],
  ] as const;
  const servers = await Promise.all(
    ['1', '2'].map((TRUESIZE_WORKERS) => startTruesize({ TRUESIZE_WORKERS })),
  );
  const rows = [];
  try {
    for (const [name, { bytes }, query] of cases) {
      const [one, two] = servers.map(
        (server) => async () => (await post(server, query, bytes)).timings.resample,
      );
      const times = await interleave({ one, two }, rounds);
      const ratio = speedRatio(times, 'two', 'one');
      rows.push([
        name,
        milliseconds(times.one),
        milliseconds(times.two),
        verdict(ratio, ratio >= 1.6),
        '1.6',
      ]);
    }
  } finally {
    await Promise.all(servers.map((server) => server.stop()));
  }
  return table(['The `resample` step', 'One worker, ms', 'Two workers, ms', 'Times the speed', 'Goal'], rows);
}

const MEBIBYTE = 2 ** 20;

const statusBytes = (pid: number, field: string): number =>
  1024 * Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]);

/** A fresh server for each size, so that no peak is hidden by memory that an earlier one left behind. */
async function measureSphere(width: number, environment: NodeJS.ProcessEnv) {
  const [small, sphere] = [await madeSample(1024, 512, 'jpeg'), await madeSample(width, width / 2, 'jpeg')];
  const query = 'p=hwvp&pct=25';
  const server = await startTruesize(environment);
  try {
    for (let i = 0; i < 20; i++)
      await Promise.all([post(server, query, small.bytes), post(server, query, small.bytes)]);
    const idle = statusBytes(server.pid, 'VmRSS');
    // Resets the kernel's record of the peak.
    writeFileSync(`/proc/${server.pid}/clear_refs`, '5');
    const { sphere: times } = await interleave({ sphere: () => post(server, query, sphere.bytes) }, 3);
    const pixels = (width * width) / 2;
    const frames = pixels * 3 * (1 + 1 / 16);
    return {
      pixels,
      perPixel: (1e6 * median(times)) / pixels,
      peak: statusBytes(server.pid, 'VmHWM') - idle,
      frames,
    };
  } finally {
    await server.stop();
  }
}

export async function scaleTable(): Promise<string> {
  if (process.platform !== 'linux') return 'Not run: peak memory is read from /proc.';
  const rows = [];
  for (const [label, environment] of [
    ['', {}],
    [', no temporary folder', { TMPDIR: '/nonexistent' }],
  ] as const) {
    let first: number | undefined;
    for (const width of [5120, 10240, 16384]) {
      const { pixels, perPixel, peak, frames } = await measureSphere(width, environment);
      first ??= perPixel;
      rows.push([
        `${width}×${width / 2} (${Math.round(pixels / 1e6)} MP)${label}`,
        perPixel.toFixed(1),
        verdict(perPixel / first, perPixel / first <= 1.3),
        (peak / MEBIBYTE).toFixed(0),
        verdict(peak / frames, peak / frames <= 1.3),
      ]);
    }
  }
  return table(
    [
      'JPEG, `p=hwvp&pct=25`',
      'ns a pixel',
      'Times the smallest',
      'Peak over idle, MiB',
      'Times decoded frame plus output',
    ],
    rows,
  );
}
