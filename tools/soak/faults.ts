import { mkdtempSync, readdirSync, readlinkSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { attempt } from '../../src/base/attempt.ts';
import { madeSample } from '../bench/images.ts';
import { processesOf } from '../bench/processes.ts';
import type { Server } from '../bench/servers.ts';
import { ask, type Finding, tally, times, withService } from './client.ts';
import { flat, SLOW_SVG } from './files.ts';

async function withFolder<T>(use: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'truesize-soak-'));
  return use(folder).finally(() => rmSync(folder, { recursive: true }));
}

async function stopping(server: Server): Promise<{ status: number | null; seconds: number }> {
  const start = performance.now();
  return { status: await server.stop(), seconds: (performance.now() - start) / 1000 };
}

const slowDrawings = (photo: Buffer) =>
  withService({ TRUESIZE_JOB_TIMEOUT: '2' }, async (server): Promise<Finding> => {
    const answers = await times(4, () => ask(server, '/resize', SLOW_SVG));
    const next = await ask(server, '/resize?w=100', photo);
    const last = ask(server, '/resize', SLOW_SVG);
    await sleep(500);
    const { status, seconds } = await stopping(server);
    return [
      'Slow SVG files meet a time limit of 2 s',
      `${tally([...answers, await last])}; the next image took ${next.milliseconds.toFixed(0)} ms; SIGTERM during the last took ${seconds.toFixed(1)} s`,
      answers.every(({ code }) => code === 'job_timeout') && next.status === 200 && status === 0,
    ];
  });

const openUnder = (server: Server, folder: string): string[] =>
  processesOf(server)
    .flatMap((pid) =>
      (attempt(() => readdirSync(`/proc/${pid}/fd`)) ?? []).map(
        (descriptor) => `/proc/${pid}/fd/${descriptor}`,
      ),
    )
    .filter((link) => attempt(() => readlinkSync(link).startsWith(folder)));

/** The time limit falls while libvips writes its temporary file, or while the core reads that. */
async function endedWorkers(): Promise<Finding> {
  const large = await flat(5000, 4000).png({ progressive: true }).toBuffer();
  return withFolder((folder) =>
    withService({ TRUESIZE_JOB_TIMEOUT: '0.1', TMPDIR: folder }, async (server): Promise<Finding> => {
      const answers = await times(20, () => ask(server, '/resize?w=100&k=nearest', large));
      await sleep(3000);
      const [files, open] = [readdirSync(folder).length, openUnder(server, folder).length];
      const alive = (await ask(server, '/health')).status === 200;
      return [
        'Workers are ended while sharp has temporary files open',
        `${tally(answers)}; ${files} files and ${open} descriptors left`,
        alive && files + open === 0 && answers.some(({ code }) => code === 'job_timeout'),
      ];
    }),
  );
}

const terminated = (photo: Buffer) =>
  withService({}, async (server): Promise<Finding> => {
    const pending = times(60, () => ask(server, '/resize?w=2000&c=bmp', photo));
    const queued = async () =>
      Number(/^truesize_queue_depth (\d+)/m.exec(String((await ask(server, '/metrics')).bytes))?.[1]);
    for (let tries = 0; tries < 100 && (await queued()) < 40; tries++) await sleep(20);
    const { status, seconds } = await stopping(server);
    const answers = await pending;
    return [
      'SIGTERM comes with 60 requests under way',
      `${tally(answers)}; exit status ${status} after ${seconds.toFixed(1)} s`,
      status === 0 && answers.every((answer) => answer.status === 200),
    ];
  });

/** Undefined if the kill came too late. */
const killedInWrite = (photo: Buffer) =>
  withFolder(async (folder): Promise<Finding | undefined> => {
    writeFileSync(join(folder, 'a.jpg'), photo);
    const environment = { TRUESIZE_ORIGIN: folder, TRUESIZE_CACHE: join(folder, 'cache') };
    const path = '/image/a.jpg?w=6000&c=bmp';
    const named = (ending: RegExp) =>
      readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) => ending.test(name));
    const partials = () => named(/\.partial$/);
    await withService(environment, async (server) => {
      void ask(server, path);
      for (let tries = 0; tries < 20_000 && named(/\.(partial|result)$/).length === 0; tries++)
        await sleep(1);
    });
    const left = partials();
    if (left.length === 0) return undefined;
    return withService(environment, async (server) => {
      const { bytes } = await ask(server, path);
      // A BMP file states its own length.
      const whole = bytes.length > 6 && bytes.readUInt32LE(2) === bytes.length;
      const remaining = partials().filter((name) => left.includes(name)).length;
      return [
        'The service is killed during a cache write',
        `${left.length} partial file after the kill, ${remaining} after the restart; the image came ${whole ? 'whole' : 'cut'}`,
        whole && remaining === 0,
      ];
    });
  });

async function untilKilledInWrite(photo: Buffer): Promise<Finding> {
  for (let tries = 0; tries < 5; tries++) {
    const finding = await killedInWrite(photo);
    if (finding) return finding;
  }
  throw new Error('No kill came during a cache write.');
}

export async function faults(): Promise<Finding[]> {
  const { bytes: photo } = await madeSample(1500, 1000, 'jpeg');
  return [
    await slowDrawings(photo),
    await endedWorkers(),
    await terminated(photo),
    await untilKilledInWrite(photo),
  ];
}
