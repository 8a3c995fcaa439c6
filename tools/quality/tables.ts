import sharp from 'sharp';
import { transform } from '../../src/library/jobs.ts';
import { KERNELS, type KernelName } from '../../src/resample/kernels.ts';
import { avirScore, TARGETS } from '../kernels/targets.ts';
import { table } from '../manual/markdown.ts';
import { type FileResizer, jpegAlias } from './jpeg-alias.ts';
import { FIGURES, measure, type Score, STANDARD_RATIOS } from './measure.ts';
import { along, type Resizer, withSharp, withTruesize } from './resizers.ts';

type Row = [label: string, score: Score];
type Entrant = [label: string, resize: Resizer];

const LARGE_RATIOS = [5, 6.1, 10];
const ENLARGING_RATIOS = [0.8, 0.5, 0.25];
const JPEG_RATIOS = [2, 3, 4, 6, 8, 12, 16, 24];

const ours = (kernel: KernelName): Entrant => [`\`${kernel}\``, withTruesize(kernel)];

const theirs = (kernel: 'lanczos3' | 'mks2021' | 'cubic'): Entrant => [
  `sharp ${sharp.versions.sharp}, ${kernel}`,
  withSharp(kernel),
];

const measured = (entrants: Entrant[], ratios: number[]): Promise<Row[]> =>
  Promise.all(
    entrants.map(async ([label, resize]): Promise<Row> => [label, await measure(along('x', resize), ratios)]),
  );

const cell = (value: number) =>
  value
    .toFixed(2)
    .replace(/^-(?=0\.00)/, '')
    .replace('-', '−');

function scoreTable(rows: Row[]): string {
  const cells = rows.map(([label, score]) => [label, ...FIGURES.map((figure) => cell(score[figure]))]);
  return table(['Resizer', ...FIGURES], cells);
}

async function fineBesideAvir(): Promise<Row[]> {
  const rows: Row[] = [];
  for (const [name, target] of Object.entries(TARGETS)) {
    rows.push(...(await measured([ours(name as KernelName)], STANDARD_RATIOS)));
    rows.push([`AVIR 3.1, ${target.preset}`, avirScore(target)]);
  }
  return rows;
}

async function jpegTable(): Promise<string> {
  const oursWith =
    (preshrink: boolean): FileResizer =>
    async (file, size) =>
      (await transform(file, { ...size, preshrink, codec: 'raw', bits: 8 })).bytes;
  const entrants: Record<string, FileResizer> = {
    [`sharp ${sharp.versions.sharp}`]: (file, size) =>
      sharp(file)
        .resize({ ...size, fit: 'fill' })
        .toColourspace('b-w')
        .raw()
        .toBuffer(),
    truesize: oursWith(true),
    '`preshrink=false`': oursWith(false),
  };
  const rows: string[][] = [];
  for (const [label, resize] of Object.entries(entrants)) {
    const levels = await Promise.all(JPEG_RATIOS.map((ratio) => jpegAlias(resize, ratio)));
    rows.push([label, ...levels.map(cell)]);
  }
  return table(['Reducing by', ...JPEG_RATIOS.map(String)], rows);
}

/** Markdown tables, by name. */
export async function tables(): Promise<Record<string, string>> {
  const classic = (Object.keys(KERNELS) as KernelName[]).filter((name) => !(name in TARGETS));
  const sharpest = [theirs('lanczos3'), theirs('mks2021')];
  const leaders = [ours('lanczos3'), ours('fine')];
  return {
    standard: scoreTable(await measured([...sharpest, ours('fine'), ...classic.map(ours)], STANDARD_RATIOS)),
    large: scoreTable(await measured([...sharpest, ...leaders], LARGE_RATIOS)),
    jpeg: await jpegTable(),
    enlarging: scoreTable(
      await measured([theirs('cubic'), ...leaders, ours('fine-softest')], ENLARGING_RATIOS),
    ),
    avir: scoreTable(await fineBesideAvir()),
  };
}
