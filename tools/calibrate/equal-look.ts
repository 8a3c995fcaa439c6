/** Rewrites the table of bytes at equal look in docs/quality.md. Each folder that is named holds one kind of picture. */
import { readFileSync, writeFileSync } from 'node:fs';
import { stepFor } from '../../src/codecs/shared/looks.ts';
import { dedicateSharp } from '../../src/sharp/load.ts';
import { geometricMean } from '../bench/measure.ts';
import { table, withSection } from '../manual/markdown.ts';
import { curveOf, METRICS, peerCurve, valueAt } from './curves.ts';
import { inParallel, type Picture, picturesIn } from './pictures.ts';
import { SCALES } from './steps.ts';

const PAGE = 'docs/quality.md';
const PEER_QUALITIES = [50, 75, 85];
/** Our curve must reach beyond the peer's at both ends. */
const OWN_QUALITIES = [96, 88, 80, 60, 35, 12];
const FORMATS = { jpeg: 'JPEG', webp: 'WebP' };

/** For each format and each metric, our bytes as a share of the peer's at the same score. */
async function sharesOf({ raster }: Picture): Promise<number[]> {
  const shares: number[] = [];
  for (const format of Object.keys(FORMATS) as (keyof typeof FORMATS)[]) {
    const peer = await peerCurve(raster, format, PEER_QUALITIES);
    const own = await curveOf(raster, OWN_QUALITIES, (quality) =>
      SCALES[format].encode(raster, stepFor(format, quality)),
    );
    for (const metric of Object.keys(METRICS).keys())
      shares.push(
        geometricMean(
          peer.map(({ bytes, distances }) => valueAt(own, 'bytes', metric, distances[metric]) / bytes),
        ),
      );
  }
  return shares;
}

dedicateSharp();
const pictures = await picturesIn(process.argv.slice(2));
const shares = await inParallel(pictures, sharesOf);
const columns = Object.values(FORMATS).flatMap((format) =>
  Object.keys(METRICS).map((metric) => `${format}, by ${metric}`),
);
const rows = [...new Set(pictures.map(({ kind }) => kind))].map((kind) => {
  const own = shares.filter((_, i) => pictures[i].kind === kind);
  return [
    `${own.length} ${kind}`,
    ...columns.map((_, i) => geometricMean(own.map((each) => each[i])).toFixed(2)),
  ];
});
const content = table(['Pictures', ...columns], rows);
console.log(content);
writeFileSync(PAGE, withSection(readFileSync(PAGE, 'utf8'), 'equal-look', content));
