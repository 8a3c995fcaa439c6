import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, it } from 'vitest';
import { openWebp } from '../../../src/codecs/webp/read.ts';
import { wholeAxis } from '../../../src/resample/axis.ts';
import { resamplePlanes } from '../../../src/resample/planes/resample.ts';
import { readCorpus } from '../../support/corpus.ts';
import { maxDifference } from '../../support/images.ts';
import { run, scratchFolder } from '../../support/tools.ts';

const folder = scratchFolder();
const [source, made] = ['source.png', 'made.webp'].map((name) => join(folder, name));
const [width, height] = [501, 333];
writeFileSync(source, await sharp(readCorpus('photos/kodim05.png')).resize(width, height).png().toBuffer());

it.each([
  ['-q', '100'],
  ['-q', '0'],
  ['-q', '75', '-m', '0'],
  ['-q', '50', '-segments', '1'],
  ['-q', '90', '-m', '6', '-sns', '100'],
  ['-q', '80', '-low_memory', '-partition_limit', '100'],
])("the VP8 decoder has libwebp's luma, sample for sample, for cwebp %s %s", async (...flags) => {
  run('cwebp', ['-quiet', ...flags, source, '-o', made]);
  const { planes } = (await openWebp(readFileSync(made), 0)).offers;
  const [luma] = resamplePlanes(planes, wholeAxis(width, width), wholeAxis(height, height), {
    subsampling: '4:4:4',
  });
  const theirs = run('dwebp', ['-quiet', '-nofilter', '-yuv', made, '-o', '-']).subarray(0, width * height);
  // Each of Rec. 601's levels has one of JFIF's to itself, so the comparison loses nothing.
  const [ours, inRange] = [
    luma.data.map((level) => Math.round(16 + (level * 219) / 255)),
    theirs.map((level) => Math.min(235, Math.max(16, level))),
  ];
  expect(maxDifference(ours, inRange)).toBe(0);
});
