/** Rewrites the table of bytes and time in docs/quality.md, from the pictures in the folders that are named. */
import { readFileSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import type { Raster } from '../../src/base/raster.ts';
import { transform } from '../../src/library/jobs.ts';
import { dedicateSharp } from '../../src/sharp/load.ts';
import { toSharp } from '../../src/sharp/pixels.ts';
import { geometricMean } from '../bench/measure.ts';
import { table, withSection } from '../manual/markdown.ts';
import { butteraugli } from './metrics.ts';
import { decodeToRgb, inParallel, picturesIn } from './pictures.ts';

const PAGE = 'docs/quality.md';

type Encoder = (raster: Raster) => Promise<{ bytes: Uint8Array; milliseconds: number }>;

const bySharp =
  (format: 'jpeg' | 'webp' | 'avif', quality?: number): Encoder =>
  async (raster) => {
    const start = performance.now();
    const bytes = await toSharp(raster).toFormat(format, { quality }).toBuffer();
    return { bytes, milliseconds: performance.now() - start };
  };

const ours = (query: string): [string, Encoder] => [
  `\`${query}\``,
  async ({ data, width, height }) => {
    const parameters = {
      ...Object.fromEntries(new URLSearchParams(query)),
      raw: `${width}x${height},rgb,uint8`,
    };
    const { bytes, timings } = await transform(data as Uint8Array, parameters);
    return { bytes, milliseconds: timings.encode };
  },
];

/** The first is what the others are compared with. */
const ENCODERS: [string, Encoder][] = [
  ["sharp's JPEG at 75", bySharp('jpeg', 75)],
  ["sharp's default JPEG", bySharp('jpeg')],
  ...['c=jpeg', 'c=jpeg&effort=9', 'c=jpeg&q=auto'].map(ours),
  ["sharp's default WebP", bySharp('webp')],
  ...['c=webp', 'c=webp&effort=9', 'c=webp&q=auto'].map(ours),
  ["sharp's default AVIF", bySharp('avif')],
  ...['c=avif', 'c=avif&effort=3', 'c=avif&q=auto'].map(ours),
  ...['c=jxl', 'c=jxl&effort=7'].map(ours),
];

function standardDeviation(values: readonly number[]): number {
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  return Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length);
}

dedicateSharp();
const pictures = await picturesIn(process.argv.slice(2));
const rows: string[][] = [];
let baseline: number | undefined;
for (const [label, encode] of ENCODERS) {
  const files = [];
  // One at a time, since they are timed.
  for (const { raster } of pictures) files.push({ raster, ...(await encode(raster)) });
  const distances = await inParallel(files, async ({ raster, bytes }) =>
    butteraugli(raster, await decodeToRgb(bytes)),
  );
  const size = geometricMean(files.map(({ bytes }) => bytes.length));
  baseline ??= size;
  rows.push([
    label,
    ...[geometricMean(distances), standardDeviation(distances), size / baseline].map((value) =>
      value.toFixed(2),
    ),
    geometricMean(files.map(({ milliseconds }) => milliseconds)).toFixed(0),
  ]);
}
const content = `${table(['Encoder', 'Distance', 'Its spread', 'Bytes', 'ms'], rows)}

Geometric means over ${pictures.length} pictures, on one core of an ${cpus()[0].model}.`;
console.log(content);
writeFileSync(PAGE, withSection(readFileSync(PAGE, 'utf8'), 'bytes', content));
