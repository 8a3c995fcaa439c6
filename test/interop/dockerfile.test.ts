import { execFileSync, execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, cpSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, it } from 'vitest';
import { decoded, toSharp, waves } from '../support/images.ts';
import { freePort, listening } from '../support/process.ts';
import { scratchFolder } from '../support/tools.ts';

// No container engine is needed: each stage is a folder, and the instructions are carried out on it.

const root = scratchFolder();

const instructions = readFileSync('Dockerfile', 'utf8')
  .replaceAll('\\\n', '')
  .split('\n')
  .filter((line) => /^[A-Z]/.test(line))
  .map((line) => /^(\w+) (.*)$/.exec(line).slice(1));

function copy(words, folder) {
  const stage = /^--from=(.*)/.exec(words[0])?.[1];
  const target = words.at(-1);
  for (const source of words.slice(stage ? 1 : 0, -1)) {
    const from = stage ? source.replace('/app', join(root, stage)) : source;
    const to = join(folder, target.endsWith('/') ? basename(source) : target);
    cpSync(from, to, {
      recursive: true,
      verbatimSymlinks: true,
      filter: (path) => stage || !path.endsWith('.wasm'),
    });
  }
}

function build() {
  const image = { env: {} };
  for (const [instruction, text] of instructions) {
    const words = text.split(/\s+/);
    if (instruction === 'FROM') {
      image.folder = join(root, words[2] ?? 'final');
      mkdirSync(image.folder);
    }
    if (instruction === 'COPY') copy(words, image.folder);
    if (instruction === 'ENV')
      Object.assign(image.env, Object.fromEntries(words.map((word) => word.split('='))));
    if (instruction === 'USER') [image.uid, image.gid] = text.split(':').map(Number);
    if (instruction === 'CMD' || instruction === 'HEALTHCHECK')
      image[instruction] = JSON.parse(/\[.*/.exec(text)[0]);
    if (instruction === 'RUN') {
      // Debian's packages are only resolved: installing them is the base image's business.
      const packages = /--no-install-recommends ([^&]*)/.exec(text)?.[1];
      execSync(packages ? `apt-get install --simulate ${packages}` : text, {
        cwd: image.folder,
        stdio: 'pipe',
      });
    }
  }
  return image;
}

it("serves from the Dockerfile's last stage, as its user, and passes its health check", async () => {
  const image = build();
  expect(image.env.HOST).toBe('0.0.0.0');
  expect(image.uid).toBeGreaterThan(0);
  expect(['src', 'node_modules/typescript'].filter((path) => existsSync(join(image.folder, path)))).toEqual(
    [],
  );

  chmodSync(root, 0o755);
  const port = await freePort();
  const user = process.getuid() === 0 ? { uid: image.uid, gid: image.gid } : {};
  const env = { PATH: process.env.PATH, ...image.env, HOST: '127.0.0.1', PORT: String(port) };
  const options = { cwd: image.folder, env, ...user };
  const check = () =>
    execFileSync(image.HEALTHCHECK[0], image.HEALTHCHECK.slice(1), { ...options, stdio: 'pipe' });
  expect(check).toThrow();

  const server = spawn(image.CMD[0], image.CMD.slice(1), options);
  try {
    const url = await listening(server);
    check();
    expect(readFileSync(`/proc/${server.pid}/maps`, 'utf8')).toContain('libjemalloc');
    const body = await toSharp(waves(640, 480)).jpeg().toBuffer();
    const response = await fetch(`${url}/resize?w=32`, { method: 'POST', body });
    expect(await decoded(Buffer.from(await response.arrayBuffer()))).toMatchObject({ width: 32, height: 24 });
    const drawing = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>';
    expect((await fetch(`${url}/resize`, { method: 'POST', body: drawing })).status).toBe(200);
    expect((await fetch(`${url}/openapi.yaml`)).status).toBe(200);
  } finally {
    server.kill();
  }
  expect(await once(server, 'exit')).toEqual([0, null]);
}, 600_000);
