import sharp from 'sharp';
import { expect, it } from 'vitest';
import { pfmOf } from '../codecs/builders/exr.ts';
import { icoOf } from '../codecs/builders/ico.ts';
import { markedAsRgb, withRestartOutOfTurn } from '../codecs/builders/jpeg.ts';
import { noise, toSharp, waves } from '../support/images.ts';
import { runTransform } from '../support/jobs.ts';

const photo = () => toSharp(waves(1200, 800));
/** It has more than 32 MiB of pixels. */
const large = () => sharp({ create: { width: 4000, height: 3000, channels: 3, background: 'teal' } });
const icon = (side) =>
  toSharp(noise(side, side, 4))
    .png()
    .toBuffer();

const MAKERS = {
  JPEG: () => photo().jpeg().toBuffer(),
  'progressive JPEG': () => photo().jpeg({ progressive: true }).toBuffer(),
  'P3 JPEG': () => photo().withIccProfile('p3').jpeg().toBuffer(),
  'CMYK JPEG': () => photo().toColourspace('cmyk').jpeg().toBuffer(),
  'RGB JPEG': async () => markedAsRgb(await photo().jpeg().toBuffer()),
  'odd JPEG': withRestartOutOfTurn,
  WebP: () => photo().webp({ effort: 0 }).toBuffer(),
  'lossless WebP': () => photo().webp({ lossless: true, effort: 0 }).toBuffer(),
  PNG: () => photo().png().toBuffer(),
  'palette PNG': () => photo().png({ palette: true, effort: 1 }).toBuffer(),
  'large PNG': () => large().png().toBuffer(),
  'large interlaced PNG': () => large().png({ progressive: true }).toBuffer(),
  'large TIFF': () => large().tiff({ compression: 'lzw' }).toBuffer(),
  'large JPEG TIFF': () => large().tiff().toBuffer(),
  animation: () =>
    sharp(noise(200, 600).data, { raw: { width: 200, height: 600, channels: 3, pageHeight: 150 } })
      .gif({ effort: 1, delay: [50, 50, 50, 50] })
      .toBuffer(),
  SVG: () =>
    Buffer.from('<svg xmlns="http://www.w3.org/2000/svg" width="40" height="30"><circle r="9"/></svg>'),
  ICO: async () => icoOf([await icon(128), await icon(32)]),
  floats: () => pfmOf(waves(300, 200, 3, 'float32')),
};
const files = new Map();
const fileOf = (name) => files.get(name) ?? files.set(name, MAKERS[name]()).get(name);

// The paths follow from the table in docs/architecture.md. The memory is a record, in KiB: a change to it changes how
// many jobs a service runs at once, and so should be made on purpose.
it.each([
  ['JPEG', 'w=300', 'planes', 1669],
  ['JPEG', 'w=300&h=300&fit=cover', 'planes', 1980],
  ['JPEG', 'w=300&h=300&fit=cover&position=attention', 'planes', 1980],
  ['JPEG', 'w=300&p=hwvp', 'planes', 1669],
  ['JPEG', '/rs:fill:300:300', 'planes', 1980],
  ['progressive JPEG', 'w=300', 'planes', 1669],
  ['WebP', 'w=300', 'planes', 2021],
  ['JPEG', 'w=300&c=webp', 'planes', 1903],
  ['JPEG', 'w=300&c=png', 'planes-to-rgb', 1669],
  ['JPEG', 'w=300&progressive', 'planes', 1669],
  ['JPEG', 'w=300&progressive&q=80', 'planes-to-rgb', 1669],
  ['JPEG', 'w=300&q=auto', 'planes-to-rgb', 1669],
  ['JPEG', 'w=300&blur=2&angle=7', 'planes-to-rgb', 2754],
  ['JPEG', 'view=0,0,90&w=30', 'planes-to-rgb', 1255],
  ['P3 JPEG', 'w=300', 'planes-to-rgb', 1669],
  ['JPEG', 'w=1500', 'rows', 18604],
  ['JPEG', 'w=300&linear', 'rows', 2021],
  ['JPEG', 'w=300&k=fine', 'rows', 2162],
  ['JPEG', 'w=300&preshrink=false', 'rows', 2021],
  ['JPEG', 'w=300&c=png&b=48', 'rows', 2725],
  ['JPEG', 'w=300&p=vw', 'frames', 3662],
  ['JPEG', 'w=300&trim', 'frames', 3662],
  ['JPEG', 'view=0,0,90&w=400', 'frames', 8883],
  ['CMYK JPEG', 'w=300', 'planes-to-rgb', 1669],
  ['CMYK JPEG', 'w=1500', 'frames', 20596],
  ['RGB JPEG', 'w=100', 'shrunk', 3034],
  ['odd JPEG', 'w=16', 'declined', 54],
  ['WebP', 'w=1100', 'frames', 18058],
  ['lossless WebP', 'w=300', 'frames', 9287],
  ['PNG', 'w=300', 'rows', 2021],
  ['palette PNG', 'w=300', 'frames', 3662],
  ['large PNG', 'w=300', 'rows', 8841],
  ['large interlaced PNG', 'w=300', 'spool', 36446],
  ['large TIFF', 'w=300', 'rows', 8935],
  ['large JPEG TIFF', 'w=300', 'spool', 14789],
  ['large PNG', 'w=3000', 'rows', 82520],
  ['animation', 'w=50&c=gif', 'frames', 613],
  ['animation', 'w=50&c=png', 'frames', 524],
  ['SVG', 'w=400&c=png', 'drawing', 3807],
  ['ICO', 'w=20&c=png', 'rendition', 15],
  ['ICO', 'w=64&c=png', 'frames', 148],
  ['floats', 'w=100', 'frames', 1757],
])('%s with %s takes the path %s and reserves %i KiB', async (source, query, path, kibibytes) => {
  const { path: taken, reserved } = await runTransform(await fileOf(source), query);
  expect([taken, Math.round(reserved / 1024)]).toEqual([path, kibibytes]);
});
