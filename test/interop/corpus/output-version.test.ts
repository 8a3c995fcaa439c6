import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { manifest, readCorpus } from '../../support/corpus.ts';
import { decoded } from '../../support/images.ts';
import { digest, runTransform } from '../../support/jobs.ts';

// As in test/output-version.test.ts, these are records of what this version makes, here from real files.

const { version } = JSON.parse(readFileSync('package.json', 'utf8'));

const QUERIES = [
  'w=150',
  'w=150&c=auto',
  'w=150&c=same&m=all',
  'w=90&h=120&fit=cover&position=attention',
  'w=120&h=120&fit=contain&bg=f80&c=png',
  'w=140&c=webp&sharpen=1&saturation=20',
  'w=100&trim&padding=3&c=png',
  'w=130&linear&k=fine&grey',
  'w=110&r=90&angle=10&c=png&b=48',
  'w=96&c=gif&m=safe',
  'crop=10%,20%,60%,50%&w=80&blur=1&gamma=1.5&c=tiff',
  'view=30,10,80&w=90',
  'w=120&overlayAt=bottom-right&overlayOpacity=0.6&contrast=20',
  '/rs:fill:90:70/g:sm/f:jpg',
  '/rs:fit:100:100/ex:1:no/pd:4/rot:90/wm:0.7:soea:3:3:0.4/f:png',
  '/c:0.6:0.7:sowe/w:80/dpr:1.5/wm:0.5:re:2:2:0.2/f:webp',
];
const QUERIES_FOR_EACH_FILE = 2;

/** These may draw text, with whatever fonts the machine has. */
const DRAWINGS = /\.(svgz?|pdf|pct|pict?)$/i;
/** The bytes that zlib makes depend on the processor, so these are compared by their pixels. */
const DEFLATED = ['png', 'apng', 'tiff'];

async function fingerprint(file, query) {
  const hasOverlay = /overlay|wm:/.test(query);
  const extras = hasOverlay ? { overlay: { bytes: readCorpus('formats/png/basn6a08.png') } } : undefined;
  const { result } = await runTransform(readCorpus(file), query, extras);
  const { bytes, format, width, height, dropped } = result;
  const content = digest(DEFLATED.includes(format) ? (await decoded(bytes)).data : bytes);
  return `${format} ${width}x${height} ${content} ${dropped}`.trim();
}

it('makes the same output of real files as long as its version stays the same', {
  timeout: 600_000,
}, async () => {
  const files = manifest.map(({ file }) => file).filter((file) => !DRAWINGS.test(file));
  const lines = [];
  for (const file of files) {
    for (let i = 0; i < QUERIES_FOR_EACH_FILE; i++) {
      // The file's name chooses its queries, so a new file in the corpus changes no other line.
      const turn = Number.parseInt(digest(file).slice(0, 4), 16) + 7 * i;
      const query = QUERIES[turn % QUERIES.length];
      lines.push(
        `${file} ${query}: ${await fingerprint(file, query).catch(({ code }) => code ?? 'fault')}\n`,
      );
    }
  }
  await expect(lines.join('')).toMatchFileSnapshot(`output-version/${version}.txt`);
});
