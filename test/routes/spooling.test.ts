import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { bytesOf } from '../../src/base/raster.ts';
import { rowsInFile } from '../../src/base/rows.ts';
import { png } from '../../src/codecs/png/index.ts';
import { resample } from '../../src/resample/resample.ts';
import { decoded, noise, toSharp } from '../support/images.ts';
import { listening, spawnService } from '../support/process.ts';
import { scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
const children = [folder, join(folder, 'missing')].map((TMPDIR) =>
  spawnService({ TMPDIR, TSX_DISABLE_CACHE: '1' }),
);
const addresses = Promise.all(children.map(listening));
let [withFiles, withoutFiles] = [];
beforeAll(async () => {
  [withFiles, withoutFiles] = await addresses;
});
afterAll(() => children.map((child) => child.kill()));

async function resized(url, body, query) {
  const response = await fetch(`${url}/resize?c=png&${query}`, { method: 'POST', body });
  return decoded(Buffer.from(await response.arrayBuffer()));
}

/** The paths under which a service has counted any job. */
async function pathsTaken(url) {
  const metrics = await (await fetch(`${url}/metrics`)).text();
  return [...metrics.matchAll(/^truesize_jobs_total\{path="(.*)"\} [1-9]/gm)].map(([, path]) => path);
}

const leftBehind = () => readdirSync(folder).filter((name) => name.startsWith('truesize'));

describe('a spooled decode', () => {
  it.each([1, 2, 3, 4].flatMap((channels) => ['uint8', 'uint16'].map((type) => [channels, type])))(
    'has the rows of %i channels of %s',
    async (channels, type) => {
      const source = noise(31, 7, channels, type);
      const { spool, close } = await (
        await png.reader.open(await toSharp(source).png().toBuffer(), 0)
      ).offers.spool.open();
      const bytes = Buffer.alloc(source.data.byteLength);
      for (let y = 0; y < 7; y++) rowsInFile(spool).copy(0, y, 31, bytes, (y * bytes.length) / 7);
      close();
      expect(bytes).toEqual(bytesOf(source.data));
    },
  );

  it('gives a large image the same pixels as memory does, and leaves no file', async () => {
    const source = resample(noise(300, 200, 4, 'uint16'), { width: 2600, height: 1700 });
    const file = await toSharp(source).png({ compressionLevel: 0, progressive: true }).toBuffer();
    const expected = resample(source, { width: 200, height: 131 }, { edges: { x: 'wrap', y: 'pinch' } });
    for (const url of [withFiles, withoutFiles]) {
      expect(bytesOf((await resized(url, file, 'w=200&p=hwvp')).data).equals(bytesOf(expected.data))).toBe(
        true,
      );
    }
    expect([await pathsTaken(withFiles), await pathsTaken(withoutFiles)]).toEqual([['spool'], ['frames']]);
    const cut = await fetch(`${withFiles}/resize?w=200`, { method: 'POST', body: file.subarray(0, 20e6) });
    expect(cut.status).toBe(422);
    expect(leftBehind()).toEqual([]);
  });
});
