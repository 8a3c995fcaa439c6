import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { signUrl } from '../../src/index.ts';
import { useBrowser } from '../support/browser.ts';
import { decoded, toSharp } from '../support/images.ts';
import { useOrigin } from '../support/origin.ts';
import { useService } from '../support/service.ts';
import { compass, RADIANS, viewDirection, worstAngle } from '../support/sphere.ts';
import { scratchFolder } from '../support/tools.ts';

const [SIDE, KEY] = [400, 'a key'];
const folder = scratchFolder();
writeFileSync(
  join(folder, 'sphere.png'),
  await toSharp(compass(1024, 512, 'uint8'))
    .resize(4096, 2048, { kernel: 'nearest' })
    .png({ compressionLevel: 1 })
    .toBuffer(),
);
const service = useService({ TRUESIZE_ORIGIN: folder, TRUESIZE_SIGNING_KEYS: KEY });
const open = useBrowser();

const MODULES = Object.fromEntries([
  ['three', '/node_modules/three/build/three.module.js'],
  ...['core', 'cubemap-adapter', 'cubemap-tiles-adapter'].map((name) => [
    `@photo-sphere-viewer/${name}`,
    `/node_modules/@photo-sphere-viewer/${name}/index.module.js`,
  ]),
]);

/** Each page runs the manual's example. `look` then turns its viewer, in our degrees. */
const VIEWERS = {
  Pannellum: {
    head: '<link rel="stylesheet" href="/node_modules/pannellum/build/pannellum.css"><script src="/node_modules/pannellum/build/pannellum.js"></script>',
    look: 'viewer.setHfovBounds([1, 170]).lookAt(pitch, yaw, fov, false)',
  },
  Marzipano: {
    head: '<script src="/node_modules/marzipano/dist/marzipano.js"></script>',
    look: `view.setParameters({ yaw: yaw * ${RADIANS}, pitch: -pitch * ${RADIANS}, fov: fov * ${RADIANS} })`,
  },
  'Photo Sphere Viewer': {
    head: `<link rel="stylesheet" href="/node_modules/@photo-sphere-viewer/core/index.css"><script type="importmap">${JSON.stringify({ imports: MODULES })}</script>`,
    look: `viewer.setOptions({ minFov: 1, maxFov: 170 }); viewer.zoom(viewer.dataHelper.fovToZoomLevel(fov)); viewer.rotate({ yaw: yaw * ${RADIANS}, pitch: pitch * ${RADIANS} })`,
  },
};

function pageFor(name) {
  const [, example] = new RegExp(`### ${name}\n+\`\`\`js\n(.*?)\`\`\``, 's').exec(
    readFileSync('docs/panoramas.md', 'utf8'),
  );
  const signed = signUrl('/tiles/sphere.png?q=95', KEY).split('?')[1];
  return `<!doctype html><link rel="icon" href="data:,">${VIEWERS[name].head}
    <style>body { margin: 0 } #sphere { position: absolute; inset: 0 } .pnlm-ui, .psv-navbar { display: none }</style>
    <div id="sphere"></div>
    <script type="module">
      const base = '/tiles/sphere.png/';
      ${example.replace('.json`', `.json?${signed}\``)}
      window.look = ([yaw, pitch, fov]) => { ${VIEWERS[name].look}; };
    </script>`;
}

let tiles = [];
const site = useOrigin(async ({ url }, response) => {
  if (url.startsWith('/node_modules/'))
    return response
      .writeHead(200, { 'content-type': url.endsWith('css') ? 'text/css' : 'text/javascript' })
      .end(readFileSync(`.${url}`));
  if (!url.startsWith('/tiles/')) return response.end(pageFor(decodeURIComponent(url.slice(1))));
  const reply = await fetch(service.url + url);
  tiles.push({ level: url.split('/')[3], status: reply.status });
  response
    .writeHead(reply.status, { 'content-type': reply.headers.get('content-type') })
    .end(Buffer.from(await reply.arrayBuffer()));
});

describe.each(Object.keys(VIEWERS))('%s', (name) => {
  it('shows signed tiles in their places, at seams and poles, and at more than one level', async () => {
    tiles = [];
    const page = await open(`${site.url}/${name}`, { viewport: { width: SIDE, height: SIDE } });
    await page.waitForFunction(() => window.look && document.querySelector('canvas'));
    for (const view of [
      [0, 0, 110],
      [180, 0, 30],
      [45, 35, 60],
      [-100, -50, 110],
      [20, 90, 30],
      [0, -90, 100],
    ]) {
      async function degreesOff() {
        await page.evaluate((angles) => window.look(angles), view);
        const shot = await decoded(await page.screenshot());
        return worstAngle(shot, (x, y) => viewDirection(x, y, SIDE, SIDE, view), { max: 255 }) / RADIANS;
      }
      await expect.poll(degreesOff, { timeout: 30_000, message: String(view) }).toBeLessThan(2.5);
    }
    expect(tiles.filter(({ status }) => status !== 200)).toEqual([]);
    expect(tiles.map(({ level }) => level)).toEqual(expect.arrayContaining(['1', '2']));
  });
});
