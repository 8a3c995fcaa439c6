import { exec } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, it } from 'vitest';
import { bytesOf } from '../../src/base/raster.ts';
import { resample } from '../../src/resample/resample.ts';
import { exrOf } from '../codecs/builders/exr.ts';
import { toSharp, waves } from '../support/images.ts';
import { useOrigin } from '../support/origin.ts';
import { useService } from '../support/service.ts';
import { run, scratchFolder } from '../support/tools.ts';

const pages = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

const blocksIn = (page, language) =>
  [...readFileSync(page, 'utf8').matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))].map(
    ([, block]) => block,
  );

const folder = scratchFolder();
const shell = (command) => promisify(exec)(command, { cwd: folder });
const photo = await toSharp(waves(640, 480)).jpeg().toBuffer();
const origin = useOrigin((_request, response) => response.end(photo));
const service = useService({ TRUESIZE_ORIGIN: folder, TRUESIZE_ALLOW_PRIVATE_URLS: 'true' });

/** The files that the examples name. */
beforeAll(async () => {
  mkdirSync(join(folder, 'pets'));
  const files = {
    ...Object.fromEntries(['photo.jpg', 'cat.jpg', 'scan.jpg', 'pets/cat.jpg'].map((name) => [name, photo])),
    'sphere.jpg': await toSharp(resample(waves(200, 100), { width: 4000, height: 2000 }))
      .jpeg()
      .toBuffer(),
    'render.png': await toSharp(waves(64, 48, 3, 'uint16'))
      .png()
      .toBuffer(),
    'logo.png': await toSharp(waves(40, 20, 4))
      .png()
      .toBuffer(),
    'mask.png': await toSharp(waves(640, 480, 1))
      .png()
      .toBuffer(),
    'logo.svg': '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 1"><circle r="1"/></svg>',
    'sky.exr': exrOf({ Y: [0.5, 9] }),
    'frame.bin': bytesOf(waves(640, 480, 3, 'uint16').data),
    'scan.pict': run('convert', ['jpeg:-', 'pict:-'], photo),
  };
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder, name), bytes);
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(resolve('.'), join(folder, 'node_modules/truesize'));
});

describe("the manual's examples", () => {
  const commands = pages.flatMap((page) =>
    blocksIn(page, 'sh')
      .flatMap((block) => block.replaceAll('\\\n', '').split('\n'))
      .filter((line) => line.startsWith('curl '))
      .map((command) => ({ page, command })),
  );

  it.each(commands)('$page: $command', async ({ command }) => {
    const local = command
      .replace(/(http:\/\/)?(localhost|127\.0\.0\.1):3000/, service.url)
      .replaceAll('https://example.com', origin.url);
    // An example that named any other host would leave this machine.
    expect(local.replaceAll('http://127.0.0.1:', '')).not.toMatch(/:\/\/[^/]/);
    const output = /-o (\S+)/.exec(command)?.[1];
    if (output) rmSync(join(folder, output), { force: true });
    const { stdout } = await shell(`${local} --silent --show-error --fail-with-body`);
    const isSet = output?.endsWith('.zip');
    const told = output ? (await shell(`${isSet ? 'unzip -p' : 'identify'} ${output}`)).stdout : stdout;
    expect(told).toMatch(output && !isSet ? / \d+x\d+ / : /width/i);
  });

  it.each(blocksIn('docs/library.md', 'js').map((code, i) => [i + 1, code]))(
    'library example %i runs',
    async (i, code) => {
      writeFileSync(join(folder, `example-${i}.mjs`), code);
      expect(await shell(`node example-${i}.mjs`)).toMatchObject({ stderr: '' });
    },
  );
});

it.each(pages)('%s links only to pages and headings that exist', (page) => {
  const anchorsOf = (path) =>
    [...readFileSync(path, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const links = [...readFileSync(page, 'utf8').matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)];
  const broken = links.filter(([, file, anchor]) => {
    const path = file ? join(dirname(page), file) : page;
    return !existsSync(path) || (anchor && !anchorsOf(path).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
