import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import sharp from 'sharp';
import { beforeAll, describe, expect, it } from 'vitest';
import { drawPeople } from '../../tools/manual/people.ts';
import { decoded, pixelAt, toSharp, waves } from '../support/images.ts';
import { listening } from '../support/process.ts';
import { run, scratchFolder } from '../support/tools.ts';

const INSTALL_MS = 900_000;
const scratch = scratchFolder();
const clone = join(scratch, 'clone');
const { devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

/** Without what `npm run` and the test runner add, by which an installed copy could lean on the checkout. */
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(package|lifecycle|config_local)|NODE_(PATH|OPTIONS|ENV)|INIT_CWD|VITE)/.test(name),
    ),
  ),
  PATH: process.env.PATH.split(':')
    .filter((folder) => !folder.includes('node_modules/.bin'))
    .join(':'),
  SCARF_ANALYTICS: 'false',
};

async function inFolder(cwd, program, ...args) {
  const { stdout } = await promisify(execFile)(program, args, { cwd, env }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return stdout;
}

const npm = (cwd, ...args) => inFolder(cwd, 'npm', ...args, '--prefer-offline', '--no-audit', '--no-fund');

async function tarball() {
  await npm(clone, 'pack', '--pack-destination', scratch);
  return join(
    scratch,
    readdirSync(scratch).find((name) => name.endsWith('.tgz')),
  );
}

const CONSUMER = `import { readFileSync } from 'node:fs';
import { analyse, buildApp, metadata, resample, type ResampleTarget, type StridedRaster, transform, TruesizeError } from 'truesize';

const { width, format } = await transform(readFileSync('in.png'), { w: 30, c: 'webp' });
const source = { data: new Uint8Array(16).fill(51), width: 4, height: 4, channels: 1 } as const;
const { data } = resample(source, { width: 2, height: 1, type: 'uint16' });
const code = await transform(new Uint8Array(9)).catch((error) => error instanceof TruesizeError && error.code);

const app = buildApp({ TRUESIZE_LOG_LEVEL: 'silent', TRUESIZE_WORKERS: '1' });
const { statusCode } = await app.inject('/health');
await app.close();

// @ts-expect-error: were the types missing, this would be allowed.
export const misuse = () => transform('in.png');
// @ts-expect-error
export const misspelt = () => transform(new Blob([]), { widht: 300 });
// @ts-expect-error
export const unknown = () => transform(new Blob([]), { fit: 'banana' });
export const released = (from: StridedRaster, to: ResampleTarget): StridedRaster => resample(from, to);
const loose = { w: 300, fit: 'cover' };
export const accepted = (record: Record<string, string>) => [
  transform(new URL('file:///a.png'), record),
  transform(new Blob([]).stream(), loose),
  transform(new Blob([]), { 'max-bytes': '100kb', fit: 'Cover', crop: [0, 0, 9, 9], width: '50%' }),
  metadata(new Blob([]), { page: 2 }),
  analyse(new Blob([])),
];

console.log(JSON.stringify({ width, format, samples: [...data], code, statusCode }));
`;

beforeAll(() => void run('git', ['clone', '--quiet', '.', clone]));

describe.each([
  ['a tarball', 'packed', tarball],
  ['a git URL', 'git', () => `git+${pathToFileURL(clone)}`],
])('HEAD, installed from %s', (_title, name, specifier) => {
  const project = join(scratch, name);
  const at = (file) => join(project, file);
  const bin = at('node_modules/.bin/truesize');

  beforeAll(async () => {
    mkdirSync(project);
    writeFileSync(at('package.json'), JSON.stringify({ private: true, type: 'module' }));
    const tools = ['typescript', '@types/node'].map((tool) => `${tool}@${devDependencies[tool]}`);
    await npm(project, 'install', await specifier(), ...tools);
    await toSharp(waves(120, 60)).toFile(at('in.png'));
  }, INSTALL_MS);

  it('holds the build with its WebAssembly, and no source or tests', () => {
    const files = readdirSync(at('node_modules/truesize'), { recursive: true });
    expect(files).toContain('dist/src/resample/simd/loops.wasm');
    expect(files.filter((file) => /^(src|routes|test)\b/.test(file))).toEqual([]);
  });

  it("converts on the command line, through a dependency's WebAssembly too", async () => {
    await inFolder(project, bin, 'in.png', '-o', 'half.jp2', '-c', 'jp2', '-%', '50');
    const tags = await inFolder(
      project,
      bin,
      'half.jp2',
      '-o',
      'out.jpg',
      '-w',
      '40',
      '-r',
      '-90',
      '-M',
      '-',
    );
    expect(tags).toContain('image.width: 60');
    expect(await sharp(at('out.jpg')).metadata()).toMatchObject({ format: 'jpeg', width: 20, height: 40 });
    await expect(inFolder(project, bin, 'absent.png', '-o', 'out.jpg', '-w', '1')).rejects.toThrow(
      /Cannot read/,
    );
  });

  it('finds faces and draws text with what it holds, and without the packages that those came from', async () => {
    writeFileSync(
      at('person.png'),
      await drawPeople({ width: 300, height: 900 }, [{ x: 150, y: 120, head: 100 }]),
    );
    const flags = '-w 300 -h 150 --fit cover --position face --text Привет --text-background red';
    await inFolder(project, bin, 'person.png', '-o', 'card.png', '-c', 'png', ...flags.split(' '));
    const card = await decoded(at('card.png'));
    // The middle of the source is a teal shirt.
    const [red, , blue] = pixelAt(card, 150, 75);
    expect(red).toBeGreaterThan(blue);
    expect(pixelAt(card, 150, 140).slice(0, 3)).toEqual([255, 0, 0]);
    expect(readdirSync(at('node_modules'))).not.toContain('@mediapipe');
  });

  it('serves images, both pages and all that they load', async () => {
    const child = spawn(bin, ['serve'], { cwd: project, env: { ...env, PORT: '0', TRUESIZE_WORKERS: '1' } });
    const exited = once(child, 'exit');
    try {
      const url = await listening(child);
      const reply = await fetch(`${url}/resize?w=50`, { method: 'POST', body: readFileSync(at('in.png')) });
      expect(await sharp(await reply.arrayBuffer()).metadata()).toMatchObject({ width: 50, height: 25 });

      const own = readdirSync(join(clone, 'src/playground/public'));
      const assets = [...own, 'settings.json', 'swagger-ui-bundle.js', 'swagger-ui.css'];
      for (const path of ['', 'docs', 'openapi.yaml', ...assets.map((file) => `assets/${file}`)]) {
        const page = await fetch(`${url}/${path}`);
        expect([path, page.status, (await page.text()).length > 0]).toEqual([path, 200, true]);
      }
    } finally {
      child.kill('SIGTERM');
    }
    expect(await exited).toEqual([0, null]);
  });

  it('is a typed library', async () => {
    writeFileSync(at('consumer.ts'), CONSUMER);
    const options = '--strict --module nodenext --target es2022 --types node'.split(' ');
    await inFolder(project, at('node_modules/.bin/tsc'), 'consumer.ts', ...options);
    expect(JSON.parse(await inFolder(project, process.execPath, 'consumer.js'))).toEqual({
      width: 30,
      format: 'webp',
      samples: [51 * 257, 51 * 257],
      code: 'unknown_format',
      statusCode: 200,
    });
  });
});
