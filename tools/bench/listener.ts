import { request } from 'undici';
import { table } from '../manual/markdown.ts';
import { median } from './measure.ts';
import { largePhoto, servingVariants, variantsOf, withFolder, withWebOrigin } from './origin.ts';
import { cpuMillisecondsOf, processesOf } from './processes.ts';
import { type Server, startTruesize } from './servers.ts';

const QUERY = 'w=400';
const CLIENTS = 4;
const REQUESTS_A_ROUND = 24;
/** Enough for V8 to compile the listener's code, as it has in a service that is busy. */
const WARM_UP_ROUNDS = 8;

type Ask = (server: Server, index: number) => ReturnType<typeof request>;

/** The CPU milliseconds of one request, in the listener and in the workers. */
async function timeRound(server: Server, ask: Ask, round: number): Promise<[number, number]> {
  const before = processesOf(server).map((pid) => [pid, cpuMillisecondsOf(pid)]);
  let sent = 0;
  async function client(): Promise<void> {
    while (sent < REQUESTS_A_ROUND) {
      const { statusCode, body } = await ask(server, round * REQUESTS_A_ROUND + sent++);
      if (statusCode !== 200) throw new Error(await body.text());
      await body.bytes();
    }
  }
  await Promise.all(Array.from({ length: CLIENTS }, client));
  const [listener, ...workers] = before.map(
    ([pid, start]) => (cpuMillisecondsOf(pid) - start) / REQUESTS_A_ROUND,
  );
  return [listener, workers.reduce((sum, time) => sum + time)];
}

/** One listener can feed as many workers as its own time goes into theirs. */
export async function listenerTable(rounds: number): Promise<string> {
  const photo = await largePhoto();
  const rows: string[][] = [];
  async function measure(name: string, environment: NodeJS.ProcessEnv, ask: Ask): Promise<void> {
    const server = await startTruesize({ TRUESIZE_WORKERS: '2', ...environment });
    const times: [number, number][] = [];
    try {
      for (let round = 0; round < WARM_UP_ROUNDS + rounds; round++)
        times.push(await timeRound(server, ask, round));
    } finally {
      await server.stop();
    }
    const [listener, worker] = [0, 1].map((i) => median(times.slice(WARM_UP_ROUNDS).map((time) => time[i])));
    rows.push([name, listener.toFixed(2), worker.toFixed(1), String(Math.floor(worker / listener))]);
  }
  const get: Ask = ({ url }, index) => request(`${url}/image/${index}.jpg?${QUERY}`);
  const upload =
    (body: Buffer, type: string): Ask =>
    ({ url }) =>
      request(`${url}/resize?${QUERY}`, { method: 'POST', body, headers: { 'content-type': type } });
  const form = Buffer.concat([
    Buffer.from(
      '--truesize-boundary-0123456789abcdef\r\nContent-Disposition: form-data; name="file"\r\n\r\n',
    ),
    photo,
    Buffer.from('\r\n--truesize-boundary-0123456789abcdef--\r\n'),
  ]);
  await withFolder(variantsOf(photo, (WARM_UP_ROUNDS + rounds) * REQUESTS_A_ROUND), async (folder) => {
    await measure('A file in a folder, new', { TRUESIZE_ORIGIN: folder }, get);
    await measure('A file in a folder, seen before', { TRUESIZE_ORIGIN: folder }, (server, index) =>
      get(server, index % REQUESTS_A_ROUND),
    );
  });
  await withWebOrigin(servingVariants(photo), (url) => measure('A download', { TRUESIZE_ORIGIN: url }, get));
  await measure('An upload', {}, upload(photo, 'image/jpeg'));
  await measure(
    'An upload in a form',
    {},
    upload(form, 'multipart/form-data; boundary=truesize-boundary-0123456789abcdef'),
  );
  const source = `A JPEG of ${(photo.length / 1e6).toFixed(1)} MB at \`${QUERY}\``;
  return table([source, 'Listener, CPU ms', 'Worker, CPU ms', 'Workers that one listener feeds'], rows);
}
