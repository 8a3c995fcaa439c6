import { parseRawFormat } from '../../src/options/raw-format.ts';
import { WorkerPool } from '../../src/workers/pool.ts';
import { table } from '../manual/markdown.ts';
import { interleave, median } from './measure.ts';

const REPEATS = 50;

/** Times a job that only reads a header, from the pool's side. */
export async function handOverTable(rounds: number): Promise<string> {
  const pool = new WorkerPool({ workers: 1, queue: 1, timeoutMs: 60_000, memoryBytes: 2 ** 30 });
  const rows: string[][] = [];
  await pool.start();
  for (const kilobytes of [1, 1000, 4000, 16_000]) {
    const raw = parseRawFormat(`1000x${kilobytes},grey,uint8`);
    async function job(): Promise<number> {
      const bytes = Buffer.alloc(1000 * kilobytes, 1);
      const start = performance.now();
      await pool.run('describe', { image: { bytes }, raw }, { move: [bytes] });
      return performance.now() - start;
    }
    const times = await interleave({ job }, REPEATS * rounds);
    rows.push([`${kilobytes.toLocaleString('en')} kB`, median(times.job).toFixed(2)]);
  }
  await pool.close();
  return table(['File', 'To a worker and back, ms'], rows);
}
