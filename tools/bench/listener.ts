import { request } from 'undici';
import { table } from '../manual/markdown.ts';
import { madeSample } from './images.ts';
import { median } from './measure.ts';
import { largePhoto, servingVariants, variantsOf, withFolder, withWebOrigin } from './origin.ts';
import { cpuMillisecondsOf, processesOf } from './processes.ts';
import { type Server, startTruesize } from './servers.ts';

const QUERY = 'w=400';
const CLIENTS = 4;
const REQUESTS_A_ROUND = 24;

/** V8 takes thousands of requests to compile the listener's code, as it has in a busy service. Cheap ones do for that. */
const WARM_UP_REQUESTS = 4000;
const WARM_UP_ROUNDS = 2;

const BOUNDARY = 'truesize-boundary-0123456789abcdef';

/** A file, and the start of the names of its variants in the origins. */
interface Photo {
  readonly prefix: string;
  readonly bytes: Buffer;
}

type Ask = (server: Server, photo: Photo, index: number) => ReturnType<typeof request>;

const get: Ask = ({ url }, { prefix }, index) => request(`${url}/image/${prefix}${index}.jpg?${QUERY}`);

const post = ({ url }: Server, body: Buffer, type: string) =>
  request(`${url}/resize?${QUERY}`, { method: 'POST', body, headers: { 'content-type': type } });

const postForm: Ask = (server, { bytes }) => {
  const head = Buffer.from(`--${BOUNDARY}\r\nContent-Disposition: form-data; name="file"\r\n\r\n`);
  const form = Buffer.concat([head, bytes, Buffer.from(`\r\n--${BOUNDARY}--\r\n`)]);
  return post(server, form, `multipart/form-data; boundary=${BOUNDARY}`);
};

/** The CPU milliseconds of one request, in the listener and in the workers. */
async function timeRequests(
  server: Server,
  count: number,
  ask: (index: number) => ReturnType<Ask>,
): Promise<number[]> {
  const before = processesOf(server).map((pid) => [pid, cpuMillisecondsOf(pid)]);
  let sent = 0;
  async function client(): Promise<void> {
    while (sent < count) {
      const { statusCode, body } = await ask(sent++);
      if (statusCode !== 200) throw new Error(await body.text());
      await body.bytes();
    }
  }
  await Promise.all(Array.from({ length: CLIENTS }, client));
  const [listener, ...workers] = before.map(([pid, start]) => (cpuMillisecondsOf(pid) - start) / count);
  return [listener, workers.reduce((sum, time) => sum + time)];
}

/** One listener can feed as many workers as its own time goes into theirs. */
export async function listenerTable(rounds: number): Promise<string> {
  const large = { prefix: 'large', bytes: await largePhoto() };
  // The padding makes it too large to be held in memory, so that it takes the same way as the photograph.
  const cheap = {
    prefix: 'cheap',
    bytes: Buffer.concat([(await madeSample(400, 16, 'jpeg')).bytes, Buffer.alloc(70_000)]),
  };
  const rows: string[][] = [];
  async function measure(name: string, origin: string | undefined, ask: Ask): Promise<void> {
    const server = await startTruesize({ TRUESIZE_WORKERS: '2', TRUESIZE_ORIGIN: origin });
    const times: number[][] = [];
    try {
      await timeRequests(server, WARM_UP_REQUESTS, (index) => ask(server, cheap, index));
      for (let round = 0; round < WARM_UP_ROUNDS + rounds; round++)
        times.push(
          await timeRequests(server, REQUESTS_A_ROUND, (index) =>
            ask(server, large, round * REQUESTS_A_ROUND + index),
          ),
        );
    } finally {
      await server.stop();
    }
    const [listener, worker] = [0, 1].map((i) => median(times.slice(WARM_UP_ROUNDS).map((time) => time[i])));
    rows.push([name, listener.toFixed(2), worker.toFixed(1), String(Math.floor(worker / listener))]);
  }
  function* files(): Iterable<[string, Buffer]> {
    yield* variantsOf(cheap.bytes, WARM_UP_REQUESTS, cheap.prefix);
    yield* variantsOf(large.bytes, (WARM_UP_ROUNDS + rounds) * REQUESTS_A_ROUND, large.prefix);
  }
  await withFolder(files(), async (folder) => {
    await measure('A file in a folder, new', folder, get);
    await measure('A file in a folder, seen before', folder, (server, photo, index) =>
      get(server, photo, index % REQUESTS_A_ROUND),
    );
  });
  await withWebOrigin(
    (asked, response) =>
      servingVariants((asked.url?.includes(cheap.prefix) ? cheap : large).bytes)(asked, response),
    (url) => measure('A download', url, get),
  );
  await measure('An upload', undefined, (server, { bytes }) => post(server, bytes, 'image/jpeg'));
  await measure('An upload in a form', undefined, postForm);
  const source = `A JPEG of ${(large.bytes.length / 1e6).toFixed(1)} MB at \`${QUERY}\``;
  return table([source, 'Listener, CPU ms', 'Worker, CPU ms', 'Workers that one listener feeds'], rows);
}
