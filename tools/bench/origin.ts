import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import sharp from 'sharp';
import { scenery } from './images.ts';

// Origins for the benchmarks and the soak: a folder, and a web server on loopback.

/** A JPEG of 12 megapixels and about 3 MB. */
export async function largePhoto(): Promise<Buffer> {
  const raw = { width: 4200, height: 2800, channels: 3 } as const;
  return sharp(await scenery(raw.width, raw.height, 3), { raw })
    .jpeg({ quality: 98 })
    .toBuffer();
}

/** Bytes after a JPEG's end make it another file to every cache, and change nothing else. */
export const variantOf = (photo: Buffer, name: unknown): Buffer =>
  Buffer.concat([photo, Buffer.from(String(name))]);

/** The service does not trust the dates of a file that is younger than this. */
const SETTLING_MS = 2100;

export async function withFolder<T>(
  files: Iterable<[string, Buffer]>,
  use: (folder: string) => Promise<T>,
): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'truesize-origin-'));
  try {
    for (const [name, bytes] of files) writeFileSync(join(folder, name), bytes);
    await sleep(SETTLING_MS);
    return await use(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function* variantsOf(photo: Buffer, count: number, prefix = ''): Iterable<[string, Buffer]> {
  for (let i = 0; i < count; i++) yield [`${prefix}${i}.jpg`, variantOf(photo, i)];
}

/** Answers each path with a variant of its own. */
export const servingVariants =
  (photo: Buffer): RequestListener =>
  ({ url = '' }, response) => {
    response.writeHead(200, { 'content-length': photo.length + url.length }).write(photo);
    response.end(url);
  };

export async function withWebOrigin<T>(
  answer: RequestListener,
  use: (url: string) => Promise<T>,
): Promise<T> {
  const server = createServer(answer).listen(0, '127.0.0.1');
  await once(server, 'listening');
  try {
    return await use(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
  } finally {
    server.close().closeAllConnections();
  }
}
