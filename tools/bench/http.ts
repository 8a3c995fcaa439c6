import { table } from '../manual/markdown.ts';
import type { Sample } from './images.ts';
import { type Contender, geometricMean, interleave, milliseconds, speedRatio } from './measure.ts';
import { hasImageMagick, withImageMagick } from './peers/imagemagick.ts';
import { GROUPS, requestsFrom } from './requests.ts';
import { post, startServer, startTruesize } from './servers.ts';

const CLIENTS = 2;

/** A turn lasts at least this long, so that its start and its end count for little. */
const TURN_MS = 250;

/** Each client sends all the samples, again and again. Gives the time that one waits for an image. */
export const clients =
  (samples: readonly Sample[], send: (bytes: Buffer) => Promise<unknown>): Contender =>
  async () => {
    const start = performance.now();
    let sent = 0;
    const client = async () => {
      do for (const { bytes } of samples) await send(bytes).then(() => sent++);
      while (performance.now() - start < TURN_MS);
      return performance.now() - start;
    };
    const times = await Promise.all(Array.from({ length: CLIENTS }, client));
    return times.reduce((sum, time) => sum + time) / sent;
  };

export interface HttpSettings {
  readonly folder?: string;
  /** Runs only the requests whose names it finds, and only against sharp. */
  readonly match?: RegExp;
}

export async function httpTable(rounds: number, { folder, match }: HttpSettings): Promise<string> {
  const requests = (await requestsFrom(folder)).filter(({ name }) => match?.test(name) ?? true);
  const peer = (name: string) => startServer(['tools/bench/peers/serve.mjs', name]);
  const [ours, sharp, ipx] = await Promise.all([startTruesize(), peer('sharp'), peer('ipx')]);
  const rows: string[][] = [];
  const ratios: { group?: string; ratio: number }[] = [];
  const files = new Set<string>();
  try {
    for (const request of requests) {
      const [samples, query] = [await request.samples(), `${request.query}&q=80`];
      const sharpTurn = clients(samples, (bytes) => post(sharp, query, bytes));
      const times = await interleave(
        { ours: clients(samples, (bytes) => post(ours, query, bytes)), sharp: sharpTurn },
        rounds,
      );
      const ratio = speedRatio(times, 'ours', 'sharp');
      const others: string[] = [];
      for (const send of [
        !query.includes('linear') && ((bytes: Buffer) => post(ipx, query, bytes)),
        hasImageMagick() && ((bytes: Buffer) => withImageMagick(query, bytes)),
      ]) {
        const pair =
          send && !match && (await interleave({ other: clients(samples, send), sharp: sharpTurn }, 1));
        others.push(pair ? speedRatio(pair, 'other', 'sharp').toFixed(2) : '');
      }
      rows.push([
        request.name,
        milliseconds(times.ours),
        milliseconds(times.sharp),
        `**${ratio.toFixed(2)}**`,
        ...others,
      ]);
      ratios.push({ group: request.group, ratio });
      for (const { name } of samples) files.add(name);
    }
  } finally {
    await Promise.all([ours, sharp, ipx].map((server) => server.stop()));
  }
  const head = ['Request', 'truesize, ms', 'sharp, ms', "Times sharp's speed", 'ipx', 'ImageMagick'];
  const means = GROUPS.flatMap((group) => {
    const own = ratios.filter((row) => row.group === group).map(({ ratio }) => ratio);
    return own.length > 0
      ? `**${geometricMean(own).toFixed(2)}** for the ${own.length} plain rows from ${group}`
      : [];
  });
  const summary = `The geometric mean is ${means.join(', and ')}.`;
  return `${table(head, rows)}\n\n${summary} The images are made from ${[...files].join(', ')}.`;
}
