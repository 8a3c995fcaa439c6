import { setTimeout as sleep } from 'node:timers/promises';
import { madeSample } from '../bench/images.ts';
import { largePhoto, withFolder } from '../bench/origin.ts';
import type { Server } from '../bench/servers.ts';
import {
  type Answer,
  ask,
  type Finding,
  inContainer,
  percentile,
  tally,
  times,
  withService,
} from './client.ts';
import { SLOW_SVG } from './files.ts';

const SECONDS = 8;
const SLOW_CLIENTS = 6;
/** The most times its usual latency that a thumbnail may take. */
const MOST_SLOWDOWN = 5;

const THUMBNAIL = '/image/photo.jpg?w=200';

/** Asks again and again until the time is up, with a pause after each answer. */
async function repeat(seconds: number, pauseMs: number, send: () => Promise<Answer>): Promise<Answer[]> {
  const answers: Answer[] = [];
  for (const end = performance.now() + 1000 * seconds; performance.now() < end; await sleep(pauseMs))
    answers.push(await send());
  return answers;
}

const latency = (answers: readonly Answer[], share: number): number =>
  percentile(
    answers.map(({ milliseconds }) => milliseconds),
    share,
  );

const allServed = (answers: readonly Answer[]): boolean => answers.every(({ status }) => status === 200);

const thumbnails = (server: Server, seconds: number) => repeat(seconds, 20, () => ask(server, THUMBNAIL));

async function usualLatency(server: Server): Promise<number> {
  await times(8, () => ask(server, THUMBNAIL));
  return latency(await thumbnails(server, 1.5), 0.5);
}

function verdict(
  what: string,
  usual: number,
  quick: readonly Answer[],
  others = '',
  othersPassed = true,
): Finding {
  const [middle, high] = [0.5, 0.9].map((share) => latency(quick, share));
  return [
    what,
    `${usual.toFixed(0)} ms alone; ${middle.toFixed(0)} ms meanwhile, and ${high.toFixed(0)} at the 90th percentile${others}`,
    allServed(quick) && high < MOST_SLOWDOWN * usual && othersPassed,
  ];
}

async function besideSlowJobs(server: Server, what: string, query: string): Promise<Finding> {
  const usual = await usualLatency(server);
  let count = 0;
  // Each has a height of its own, so that none shares another's job.
  const slowJob = () => ask(server, `/image/photo.jpg?${query}&h=${1000 + count++}`);
  const [quick, ...clients] = await Promise.all([
    sleep(1000).then(() => thumbnails(server, SECONDS - 1)),
    ...Array.from({ length: SLOW_CLIENTS }, () => repeat(SECONDS, 0, slowJob)),
  ]);
  const slow = clients.flat();
  const others = `; slow jobs: ${tally(slow)}, within ${(latency(slow, 1) / 1000).toFixed(1)} s`;
  return verdict(what, usual, quick, others, allServed(slow));
}

/** `start` sends requests, which the signal ends. */
async function beside(
  server: Server,
  what: string,
  start: (signal: AbortSignal) => Promise<unknown>,
): Promise<Finding> {
  const usual = await usualLatency(server);
  const leaving = new AbortController();
  await start(leaving.signal);
  const quick = await thumbnails(server, SECONDS / 2);
  leaving.abort();
  return verdict(what, usual, quick);
}

export async function fairness(): Promise<Finding[]> {
  const { bytes: sphere } = await madeSample(8192, 4096, 'jpeg');
  const files = { 'photo.jpg': await largePhoto(), 'sphere.jpg': sphere };
  return withFolder(Object.entries(files), async (folder) => {
    const inService = (environment: NodeJS.ProcessEnv, use: (server: Server) => Promise<Finding>) =>
      withService({ TRUESIZE_ORIGIN: folder, ...environment }, use);
    const slowDrawings = (server: Server, signal: AbortSignal) => {
      for (let i = 0; i < 3; i++) void ask(server, '/resize', SLOW_SVG, { signal });
      return sleep(1000);
    };
    async function afterLeftTiles(server: Server): Promise<Finding> {
      const firstTile = (yaw: number, signal?: AbortSignal) =>
        ask(server, `/tiles/sphere.jpg/1/f0_0.jpg?recenter=${yaw},5,0`, undefined, { signal });
      const drawing = latency(await times(2, (i) => firstTile(-1 - i)), 0);
      await times(6, (i) => firstTile(i, AbortSignal.timeout(300)));
      const { status, milliseconds } = await ask(server, '/image/photo.jpg?w=1200&c=avif');
      return [
        'An AVIF, after the viewers of six spheres have left',
        `${milliseconds.toFixed(0)} ms, where drawing a cube takes ${drawing.toFixed(0)} ms`,
        status === 200 && milliseconds < drawing / 2,
      ];
    }
    return [
      await inService({}, (server) =>
        besideSlowJobs(
          server,
          `A thumbnail, while ${SLOW_CLIENTS} clients ask for large AVIFs`,
          'w=2400&c=avif',
        ),
      ),
      await inService(inContainer(512), (server) =>
        besideSlowJobs(server, 'The same with wide blurs, in 512 MiB', 'w=3000&blur=40&p=hwvp'),
      ),
      await inService({}, (server) =>
        beside(
          server,
          'A thumbnail, beside three SVG files that are far slower than their estimate',
          (signal) => slowDrawings(server, signal),
        ),
      ),
      await inService({}, afterLeftTiles),
    ];
  });
}
