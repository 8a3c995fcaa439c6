import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { toSharp, waves } from '../support/images.ts';
import { listening } from '../support/process.ts';
import { MAIN } from '../support/programs.ts';

/** Prints the CommonJS files that were loaded, among which Fastify's would be. */
const LIST_MODULES = `data:text/javascript,import { createRequire } from 'node:module';
  process.on('exit', () => console.error(Object.keys(createRequire(process.execPath).cache).join()));`;

describe('the truesize process', () => {
  it('pipes an image through without loading the HTTP server', async () => {
    const input = await toSharp(waves(60, 40)).png().toBuffer();
    // More than a pipe holds, so that leaving early would cut it short.
    const words = ['/dev/stdin', '-o', '/dev/stdout', '-w', '600', '-c', 'tiff', '-b', '48'];
    const { status, stdout, stderr } = spawnSync(
      process.execPath,
      ['--import', LIST_MODULES, MAIN, ...words],
      {
        input,
        maxBuffer: 1 << 24,
      },
    );
    expect(status, String(stderr)).toBe(0);
    expect((await sharp(stdout).raw().toBuffer({ resolveWithObject: true })).info).toMatchObject({
      width: 600,
      height: 400,
    });
    expect(String(stderr)).toContain('node_modules');
    expect(String(stderr)).not.toMatch(/node_modules.(fastify|undici)/);
  });

  it('serves on the port of its flag until it is told to stop', async () => {
    const env = { ...process.env, PORT: 'overridden', TRUESIZE_WORKERS: '1' };
    const child = spawn(process.execPath, [MAIN, 'serve', '--port', '0'], {
      env,
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    const exited = once(child, 'exit');
    try {
      const url = await listening(child);
      expect((await fetch(`${url}/health`)).status).toBe(200);
    } finally {
      child.kill('SIGTERM');
    }
    expect(await exited).toEqual([0, null]);
  });
});
