import { mkdirSync, mkdtempSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import S3rver from '@20minutes/s3rver';
import sharp from 'sharp';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { decoded, pixelAt } from './images.ts';
import { startService } from './service.ts';
import { scratchFolder } from './tools.ts';

/** A PNG of one colour. It is not compressed, so all colours give files of one size. */
export const flat = (background, width = 40, height = 20) =>
  sharp({ create: { width, height, channels: 3, background } })
    .png({ compressionLevel: 0 })
    .toBuffer();

export const [RED, BLUE] = [
  [255, 0, 0],
  [0, 0, 255],
];

export const colourOf = async ({ body }, x = 0, y = 0) => pixelAt(await decoded(body), x, y);

export function putFile(folder, path, bytes) {
  mkdirSync(dirname(join(folder, path)), { recursive: true });
  writeFileSync(join(folder, path), bytes);
}

export const filesUnder = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));

/** A service for the length of one test. */
export async function serviceForTest(environment) {
  const service = await startService(environment);
  onTestFinished(() => service.app.close());
  return service;
}

/** The value of one series in /metrics. */
export async function metric(service, series) {
  const lines = String((await service.get('/metrics')).body).split('\n');
  return Number(lines.find((line) => line.startsWith(`${series} `))?.slice(series.length) ?? 0);
}

export const jobsRun = (service) => metric(service, 'truesize_stage_duration_seconds_count{stage="encode"}');

/** An S3-compatible server on loopback, with the buckets `images` and `results`. */
export function useS3() {
  const scratch = scratchFolder();
  const s3 = {};
  let server;
  beforeAll(async () => {
    const directory = mkdtempSync(join(scratch, 's3-'));
    const configureBuckets = [{ name: 'images' }, { name: 'results' }];
    server = new S3rver({ address: '127.0.0.1', port: 0, silent: true, directory, configureBuckets });
    s3.url = `http://127.0.0.1:${(await server.run()).port}`;
    s3.environment = {
      AWS_ENDPOINT_URL: s3.url,
      AWS_ACCESS_KEY_ID: 'S3RVER',
      AWS_SECRET_ACCESS_KEY: 'S3RVER',
    };
    s3.put = async (path, body) => {
      const url = `${s3.url}/${path.split('/').map(encodeURIComponent).join('/')}`;
      const response = await fetch(url, { method: 'PUT', body });
      if (!response.ok) throw new Error(await response.text());
    };
    s3.keys = async (bucket) =>
      [...(await (await fetch(`${s3.url}/${bucket}`)).text()).matchAll(/<Key>(.*?)<\/Key>/g)].map(
        ([, key]) => key,
      );
  });
  afterAll(() => {
    server?.httpServer.closeAllConnections();
    return server?.close();
  });
  return s3;
}
