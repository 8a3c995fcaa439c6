import type { RequestListener } from 'node:http';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { largePhoto, servingVariants, withWebOrigin } from '../bench/origin.ts';
import type { Server } from '../bench/servers.ts';
import { type Answer, ask, type Finding, inContainer, tally, withService } from './client.ts';

const MIB = 2 ** 20;
const STALLED = 4;
const OTHERS = 10;

/** Starts a transfer that announces one MiB more than it sends. Aborting the signal ends it. */
type Stall = (server: Server, index: number, bytes: number, signal: AbortSignal) => void;

const stallUpload: Stall = ({ url }, _index, bytes, signal) => {
  const socket = connect({ port: Number(new URL(url).port), host: '127.0.0.1', signal }).on(
    'error',
    () => {},
  );
  socket.write(`POST /resize HTTP/1.1\r\nHost: truesize\r\nContent-Length: ${bytes + MIB}\r\n\r\n`);
  socket.write(Buffer.alloc(bytes));
};

const stallDownload: Stall = (server, index, bytes, signal) =>
  void ask(server, `/image/stalled-${bytes}-${index}.jpg`, undefined, { signal });

const stallingOr =
  (answer: RequestListener): RequestListener =>
  (request, response) => {
    const bytes = Number(/stalled-(\d+)/.exec(request.url ?? '')?.[1]);
    if (bytes) response.writeHead(200, { 'content-length': bytes + MIB }).write(Buffer.alloc(bytes));
    else answer(request, response);
  };

export async function stalled(): Promise<Finding[]> {
  const photo = await largePhoto();
  return withWebOrigin(stallingOr(servingVariants(photo)), async (url) => {
    const beside = (what: string, stall: Stall, mebibytes: number, capMebibytes: number, disk?: string) =>
      withService(
        { ...inContainer(capMebibytes), TRUESIZE_ORIGIN: url, TRUESIZE_DISK: disk },
        async (server): Promise<Finding> => {
          const leaving = new AbortController();
          for (let i = 0; i < STALLED; i++) stall(server, i, mebibytes * MIB, leaving.signal);
          await sleep(1500);
          const answers: Answer[] = [];
          const patience = { signal: AbortSignal.timeout(15_000) };
          for (let i = 0; i < OTHERS; i++)
            answers.push(
              await (i % 2
                ? ask(server, '/resize?w=400', photo, patience)
                : ask(server, `/image/${i}.jpg?w=400`, undefined, patience)),
            );
          leaving.abort();
          const slowest = Math.max(...answers.map(({ milliseconds }) => milliseconds));
          return [
            `${STALLED} ${what} pause after ${mebibytes} MiB, in ${capMebibytes} MiB${disk ? ` with \`TRUESIZE_DISK=${disk}\`` : ''}`,
            `${tally(answers)}; the slowest took ${slowest.toFixed(0)} ms`,
            answers.every(({ status }) => status === 200) && slowest < 5000,
          ];
        },
      );
    return [
      await beside('uploads', stallUpload, 14, 512),
      await beside('uploads', stallUpload, 85, 2048),
      await beside('downloads', stallDownload, 14, 512),
      await beside('uploads', stallUpload, 14, 512, '0'),
      await beside('downloads', stallDownload, 14, 512, '0'),
    ];
  });
}
