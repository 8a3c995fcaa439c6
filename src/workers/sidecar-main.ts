import { Socket } from 'node:net';
import sharp from 'sharp';
import { messageOf } from '../base/errors.ts';
import { carryOut } from '../codecs/shared/sharp-apart.ts';
import { collectGarbage } from './garbage.ts';
import { type FromSidecar, PIPE_DESCRIPTOR, readAnnounced, type ToSidecar } from './sidecar-wire.ts';

const REPORT_MS = 20;

sharp.cache(false);
sharp.concurrency(1);
sharp.block({ operation: ['VipsForeignLoad'] });
sharp.unblock({ operation: ['VipsForeignLoadSvgBuffer'] });

// A terminal or a service manager signals the whole group, while the service still finishes its requests.
for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => {});

/** An ordinary exit would wait for sharp. */
const die = () => process.kill(process.pid, 'SIGKILL');

const pipe = new Socket({ fd: PIPE_DESCRIPTOR }).on('error', die);
const send = (message: FromSidecar) => process.send?.(message, undefined, {}, (error) => error && die());

async function fulfil({ length, ...order }: ToSidecar): Promise<void> {
  const before = process.memoryUsage.rss();
  const report = setInterval(
    () => send({ type: 'grown', bytes: process.memoryUsage.rss() - before }),
    REPORT_MS,
  );
  try {
    const { bytes, ...size } = await carryOut({ ...order, input: await readAnnounced(pipe, length) });
    send({ type: 'done', length: bytes.length, ...size });
    pipe.write(bytes, () => setImmediate(collectGarbage, 0));
  } catch (error) {
    send({ type: 'failed', message: messageOf(error) });
  } finally {
    clearInterval(report);
  }
}

process.on('message', fulfil).on('disconnect', die);
if (!process.connected) die();
