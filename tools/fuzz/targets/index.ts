import { CODECS } from '../../../src/codecs/registry.ts';
import type { Target } from '../run.ts';
import {
  bmpSeeds,
  fpxSeeds,
  iffSeeds,
  macPaintSeeds,
  qtifSeeds,
  sgiSeeds,
  tgaSeeds,
} from '../seeds/classic.ts';
import {
  apngSeeds,
  avifSeeds,
  heicSeeds,
  jp2Seeds,
  jpegSeeds,
  svgSeeds,
  webpSeeds,
} from '../seeds/modern.ts';
import { pictSeeds } from '../seeds/pict.ts';
import { psdSeeds } from '../seeds/psd.ts';
import { tiffSeeds } from '../seeds/tiff.ts';
import { UNUSUAL } from '../seeds/unusual.ts';
import { writtenBy } from '../seeds/written.ts';
import { BLOCK_TARGETS } from './blocks.ts';
import { CORPUS_TARGETS } from './corpus.ts';
import { fileTarget } from './files.ts';
import { REQUEST_TARGETS } from './requests.ts';

/** By codec, the seeds beyond those that its own writer makes. */
const BUILT: Record<string, Target['seeds'] | undefined> = {
  avif: avifSeeds,
  bmp: bmpSeeds,
  fpx: fpxSeeds,
  heic: heicSeeds,
  iff: iffSeeds,
  jp2: jp2Seeds,
  jpeg: jpegSeeds,
  pict: pictSeeds,
  png: apngSeeds,
  pntg: macPaintSeeds,
  psd: psdSeeds,
  qtif: qtifSeeds,
  sgi: sgiSeeds,
  svg: svgSeeds,
  tga: tgaSeeds,
  tiff: tiffSeeds,
  webp: webpSeeds,
};

/** A new format with a reader and a writer joins by being registered. */
export const FILE_TARGETS = CODECS.filter(
  ({ name, reader, writer }) => reader && (writer || BUILT[name] || UNUSUAL[name]),
).map((codec) =>
  fileTarget(codec.name, async () => [
    ...((await BUILT[codec.name]?.()) ?? []),
    ...((await UNUSUAL[codec.name]?.()) ?? []),
    ...(await writtenBy(codec)),
  ]),
);

export const TARGETS: readonly Target[] = [...FILE_TARGETS, ...BLOCK_TARGETS, ...REQUEST_TARGETS];

export const LONG_RUN_TARGETS = [...TARGETS, ...CORPUS_TARGETS];
