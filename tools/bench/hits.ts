import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { table } from '../manual/markdown.ts';
import { madeSample } from './images.ts';
import { interleave, median, speedRatio } from './measure.ts';
import { type Server, startTruesize } from './servers.ts';

const [CONNECTIONS, REQUESTS_EACH] = [16, 300];

/** On a bare socket, since a whole HTTP client would be slower than the service. */
async function askInTurn({ url }: Server, path: string): Promise<void> {
  const socket = connect(Number(new URL(url).port), '127.0.0.1');
  const ask = () => socket.write(`GET ${path} HTTP/1.1\r\nHost: truesize\r\n\r\n`);
  let [left, awaited] = [REQUESTS_EACH, 0];
  socket.on('data', (chunk: Buffer) => {
    if (awaited === 0) {
      const head = chunk.toString('latin1', 0, chunk.indexOf('\r\n\r\n') + 4);
      if (!head.startsWith('HTTP/1.1 200')) return socket.destroy(new Error(`${path}: ${head}`));
      awaited = head.length + Number(/content-length: (\d+)/i.exec(head)?.[1]);
    }
    awaited -= chunk.length;
    if (awaited === 0) return --left > 0 ? ask() : socket.destroy();
  });
  ask();
  await once(socket, 'close');
}

export async function hitTable(rounds: number): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), 'truesize-bench-'));
  writeFileSync(join(folder, 'a.jpg'), (await madeSample(1200, 800, 'jpeg', 0)).bytes);
  const start = (ttl: string) =>
    startTruesize({ TRUESIZE_CACHE: 'memory', TRUESIZE_ORIGIN: folder, TRUESIZE_SOURCE_TTL: ttl });
  const [trusting, checking] = await Promise.all([start('1h'), start('0')]);
  const load = (server: Server, path: string) => () =>
    Promise.all(Array.from({ length: CONNECTIONS }, () => askInTurn(server, path)));
  const image = '/image/a.jpg?w=400';
  const contenders = {
    '`/health`': load(trusting, '/health'),
    'A cache hit on a trusted source': load(trusting, image),
    'A cache hit on a file that is checked each time': load(checking, image),
  };
  try {
    const [times, names] = [await interleave(contenders, rounds), Object.keys(contenders)];
    const rate = (name: string) => Math.round((10 * CONNECTIONS * REQUESTS_EACH) / median(times[name])) * 100;
    const rows = names.map((name) => [
      name,
      rate(name).toLocaleString('en'),
      speedRatio(times, name, names[0]).toFixed(2),
    ]);
    return table(['Request', 'Replies a second', 'Share of `/health`'], rows);
  } finally {
    await Promise.all([trusting.stop(), checking.stop()]);
    rmSync(folder, { recursive: true });
  }
}
