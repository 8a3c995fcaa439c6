import { expect, it, vi } from 'vitest';
import { forget, openKept } from '../../src/workers/kept.ts';
import { KeptFiles } from '../../src/workers/kept-files.ts';
import { noise } from '../support/images.ts';

function keep(files, key, rasters) {
  const loan = files.lend(key);
  const kept = openKept(loan.file, ({ bytes, layout }) => layout && loan.fill(bytes, layout));
  kept.set(key, { key }, rasters);
  kept.close();
  loan.end();
  forget(key);
}

it('kept pictures are read from their file by a job that has borrowed it, even after it has been pushed out', () => {
  const [files, rasters] = [new KeptFiles(500), [noise(4, 4, 3), noise(10, 10, 3)]];
  keep(files, 'a', rasters);
  const loan = files.lend('a');
  keep(files, 'b', [noise(20, 20, 1)]);
  keep(files, 'too large', [noise(30, 30, 1)]);
  expect(['a', 'b', 'too large'].map((key) => files.has(key))).toEqual([false, true, false]);
  const kept = openKept(loan.file, vi.fn());
  const { facts, pictures } = kept.get('a');
  const row = new Uint8Array(30);
  pictures[1].copy(0, 9, 10, row, 0);
  expect([facts, ...row]).toEqual([{ key: 'a' }, ...rasters[1].data.subarray(270)]);
  kept.close();
  loan.end();
  files.clear();
});
