import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { buffer, text } from 'node:stream/consumers';
import { describe, expect, it, vi } from 'vitest';
import { decoded, toSharp, waves } from './support/images.ts';
import { listening, spawnService } from './support/process.ts';

describe('the server process', () => {
  it('reports every wrong variable together, and does not start', async () => {
    const child = spawnService({ PORT: 'eighty', TRUESIZE_WORKERS: '0', TRUESIZE_MAX_BYTES: 'lots' });
    const [report, [status]] = await Promise.all([text(child.stderr), once(child, 'exit')]);
    expect(report).toMatch(/PORT must be.*"eighty".*TRUESIZE_WORKERS.*TRUESIZE_MAX_BYTES/s);
    expect(status).toBe(1);
  });

  it('finishes a request in flight on SIGTERM, exits, and has logged only JSON', async () => {
    const photo = await toSharp(waves(300, 200)).jpeg().toBuffer();
    const child = spawnService();
    const closed = once(child, 'close');
    try {
      const url = await listening(child);
      const upload = request(`${url}/resize?w=30`, { method: 'POST', agent: new Agent({ keepAlive: true }) });
      upload.write(photo.subarray(0, 100));
      await vi.waitUntil(() => child.output.includes('/resize'), { timeout: 20_000 });
      child.kill('SIGTERM');
      await vi.waitUntil(() => child.output.includes('SIGTERM'), { timeout: 20_000 });
      upload.end(photo.subarray(100));

      const [response] = await once(upload, 'response');
      expect(await decoded(await buffer(response))).toMatchObject({ width: 30, height: 20 });
      expect(await closed).toEqual([0, null]);
      for (const line of child.output.trim().split('\n')) expect(JSON.parse(line)).toHaveProperty('level');
    } finally {
      child.kill('SIGKILL');
    }
  });
});
