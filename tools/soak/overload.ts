import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { madeSample } from '../bench/images.ts';
import type { Server } from '../bench/servers.ts';
import {
  type Answer,
  ask,
  type Finding,
  percentile,
  servedOrDeferred,
  tally,
  times,
  withService,
} from './client.ts';

const [SECONDS, FACTOR, MOST_REQUESTS] = [8, 10, 4000];
const PATH = '/resize?w=1200&preshrink=false';

/** On a thread of its own, so that it times the service and not the sender of the load. */
const PROBE = `
  const { parentPort, workerData: url } = require('node:worker_threads');
  const seen = [];
  const probe = () => {
    const start = performance.now();
    require('node:http').get(url, (reply) => reply.resume().on('end', () => seen.push(performance.now() - start)));
  };
  setInterval(probe, 50);
  parentPort.on('message', () => parentPort.postMessage(seen));
`;

async function imagesPerSecond(server: Server, photo: Buffer): Promise<number> {
  await times(4, () => ask(server, PATH, photo));
  const start = performance.now();
  await times(20, () => ask(server, PATH, photo));
  return 20_000 / (performance.now() - start);
}

/** Sends on a schedule, however the service answers. */
async function flood(server: Server, photo: Buffer, rate: number): Promise<Promise<Answer>[]> {
  const [start, answers] = [performance.now(), [] as Promise<Answer>[]];
  for (let i = 0; i < Math.min(MOST_REQUESTS, rate * SECONDS); i++) {
    const early = start + (1000 * i) / rate - performance.now();
    if (early > 0) await sleep(early);
    answers.push(ask(server, PATH, photo));
  }
  return answers;
}

export async function overload(): Promise<Finding[]> {
  const { bytes: photo } = await madeSample(3000, 2000, 'jpeg');
  return withService({}, async (server) => {
    const rate = FACTOR * (await imagesPerSecond(server, photo));
    const probe = new Worker(PROBE, { eval: true, workerData: `${server.url}/health`, execArgv: [] });
    const sent = await flood(server, photo, rate);
    probe.postMessage('report');
    const [probes] = await once(probe, 'message');
    await probe.terminate();
    const answers = await Promise.all(sent);
    const refusal = percentile(
      answers.flatMap(({ status, milliseconds }) => (status === 503 ? milliseconds : [])),
      0.9,
    );
    const health = percentile(probes, 0.9);
    return [
      [
        'Requests arrive at ten times capacity',
        `${Math.round(rate)} uploads of 6 MP a second for ${SECONDS} s: ${tally(answers)}`,
        answers.every(servedOrDeferred),
      ],
      ['A request is turned away', `${refusal?.toFixed(0)} ms at the 90th percentile`, refusal < 500],
      ['`/health` is asked meanwhile', `${health.toFixed(1)} ms at the 90th percentile`, health < 50],
    ];
  });
}
