import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { describe, expect, it } from 'vitest';
import { signUrl } from '../../src/index.ts';
import { filesUnder, metric, putFile, serviceForTest } from '../support/cdn.ts';
import { runInProcess } from '../support/command-line.ts';
import { decoded, maxDifference, painted, pixelAt, toSharp } from '../support/images.ts';
import { expectProblem, useService } from '../support/service.ts';
import { colourOfDirection, compass, viewDirection } from '../support/sphere.ts';
import { scratchFolder } from '../support/tools.ts';

const origin = scratchFolder();
const sphere = await toSharp(compass(1088, 544, 'uint8'))
  .resize(2176, 1088, { kernel: 'nearest' })
  .png({ compressionLevel: 1 })
  .toBuffer();
putFile(origin, 'halls/a b.png', sphere);
putFile(
  origin,
  'small.png',
  await toSharp(compass(256, 128, 'uint8'))
    .png()
    .toBuffer(),
);

/** The bytes in six faces of a sphere 256 wide. */
const CUBE = 6 * 64 * 64 * 3;

const BASE = '/tiles/halls/a%20b.png';

describe('/tiles', () => {
  const service = useService({ TRUESIZE_ORIGIN: origin });

  it('describes a pyramid whose last faces have a quarter of the width', async () => {
    expect((await service.get(`${BASE}/pannellum.json?q=60`)).body).toMatchObject({
      basePath: `${service.url}${BASE}/`,
      multiRes: { tileResolution: 272, maxLevel: 2, cubeResolution: 544, extension: 'jpg?q=60' },
    });
  });

  it.each([
    ['0/u0_0', [0, 90], 0.5, 0, 0],
    ['1/f0_0', [0, 0], 1, 0, 0],
    ['2/r0_1', [90, 0], 2, 0, 1],
    ['2/b1_0', [180, 0], 2, 1, 0],
    ['2/l1_1', [-90, 0], 2, 1, 1],
    ['2/u1_0', [0, 90], 2, 1, 0],
    ['1/d0_0', [0, -90], 1, 0, 0],
  ])(
    '%s is that part of the view towards %s, right to its edges',
    async (name, angles, across, row, column) => {
      const side = 272 * across;
      const exact = painted(
        Math.min(272, side),
        Math.min(272, side),
        3,
        'uint8',
        (x, y, c) =>
          colourOfDirection(viewDirection(272 * column + x, 272 * row + y, side, side, [...angles, 90]))[c],
      );
      const { body } = await service.get(`${BASE}/${name}.png`);
      expect(maxDifference((await decoded(body)).data, exact.data)).toBeLessThanOrEqual(2);
    },
  );

  it.each([
    ['3/f0_0.jpg', 404, 'not_found', /0 to 2/],
    ['2/f2_0.jpg', 404, 'not_found', /no such tile/],
    ['0/f0_1.jpg', 404, 'not_found', /no such tile/],
    ['viewer.json', 404, 'not_found', /pannellum.json/],
    ['1/f0_0.bmp', 400, 'invalid_parameter', /extension/],
    ['1/f0_0.jpg?w=9', 400, 'unknown_parameter', /"w"/],
  ])('refuses %s', async (file, ...problem) => {
    expectProblem(await service.get(`${BASE}/${file}`), ...problem);
  });

  it('decodes once for tiles that are asked for together, and again when the source changes', async () => {
    const own = await serviceForTest({ TRUESIZE_ORIGIN: origin, TRUESIZE_WORKERS: '2' });
    const solid = (level) =>
      toSharp(painted(256, 128, 3, 'uint8', () => level))
        .png()
        .toBuffer();
    putFile(origin, 'changing.png', await solid(0));
    const replies = await Promise.all(
      [...'frblud'].map((face) => own.get(`/tiles/changing.png/1/${face}0_0.png`)),
    );
    expect(replies.map(({ status }) => status)).toEqual(Array(6).fill(200));
    // The cube is kept once, and counts against the jobs' memory.
    expect(await metric(own, 'truesize_job_memory_bytes')).toSatisfy(
      (bytes) => bytes >= CUBE && bytes < 2 * CUBE,
    );
    putFile(origin, 'changing.png', await solid(1));
    expect(pixelAt(await decoded((await own.get('/tiles/changing.png/1/f0_0.png')).body), 5, 5)).toEqual([
      255, 255, 255,
    ]);
  });

  it("takes one signature for all of a sphere's files, and for nothing else", async () => {
    const own = await serviceForTest({ TRUESIZE_ORIGIN: origin, TRUESIZE_SIGNING_KEYS: 'a key' });
    const { body } = await own.get(signUrl('/tiles/small.png/marzipano.json?q=60', 'a key'));
    const tile = body.url.replace('{z}/{f}{y}_{x}', '1/u0_0');
    const query = tile.split('?')[1];
    await own.get(`/tiles/small.png/${tile}`).expect(200);
    await own.get(`/tiles/small.png/pannellum.json?${query}`).expect(200);
    for (const path of [
      `${BASE}/${tile}`,
      `/tiles/small.png/${tile.replace('q=60', 'q=61')}`,
      `/image/small.png?${query}`,
    ])
      await own.get(path).expect(403);
    await own.get('/tiles/small.png/1/u0_0.jpg').expect(401);
  });

  it('gives up kept spheres when a job needs their memory', async () => {
    const own = await serviceForTest({ TRUESIZE_ORIGIN: origin, TRUESIZE_MEMORY: '40MB' });
    const { body } = await own.get(`${BASE}/2/f0_0.png`).expect(200);
    expect(await metric(own, 'truesize_job_memory_bytes')).toBeGreaterThan(6 * 544 * 544 * 3);
    for (let yaw = 1; yaw < 5; yaw++) await own.get(`${BASE}/1/f0_0.jpg?recenter=${yaw},0,0`).expect(200);
    expect(await metric(own, 'truesize_job_memory_bytes')).toBeLessThan(4 * 6 * 544 * 544 * 3);
    const jobsWithoutDecoding = () => metric(own, 'truesize_jobs_total{path="none"}');
    // The fourth sphere has left the memory by now, and is cut from its file.
    await own.get(`${BASE}/1/u0_0.jpg?recenter=3,0,0`).expect(200);
    expect(await jobsWithoutDecoding()).toBe(1);
    expect(await decoded((await own.get(`${BASE}/2/f0_0.png?effort=1`)).body)).toEqual(await decoded(body));
  });

  it('is what truesize tiles writes', async () => {
    const folder = join(origin, 'out');
    const { status } = await runInProcess(['tiles', join(origin, 'halls/a b.png'), '-o', folder]);
    const files = filesUnder(folder).map((path) => relative(folder, path));
    expect([status, files.length]).toEqual([0, 3 + 6 * (1 + 1 + 4)]);
    for (const file of files) {
      const [{ body }, written] = [await service.get(`${BASE}/${file}`), readFileSync(join(folder, file))];
      if (file.endsWith('.json')) expect(body).toMatchObject(JSON.parse(String(written)));
      else expect(written.equals(body), file).toBe(true);
    }
  });
});
