import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { fitDistances, fitQualities, fitWeights } from './fit.ts';
import type { Measured } from './measure.ts';

function writeConstants(
  path: string,
  constants: [comment: string, declaration: string, value: unknown][],
): void {
  const parts = constants.map(
    ([comment, declaration, value]) =>
      `/** ${comment} */\nexport const ${declaration} = ${JSON.stringify(value)};\n`,
  );
  writeFileSync(path, ['// Written by `npm run calibrate`.\n', ...parts].join('\n'));
  execFileSync('npx', ['biome', 'format', '--write', path]);
}

export function writeCalibration(pictures: readonly Measured[]): void {
  const { looks, scales } = fitQualities(pictures);
  writeConstants('src/codecs/shared/equal-qualities.ts', [
    ['Qualities of plain JPEG.', 'LOOKS', looks],
    ["A picture's usual perceptual distance at each look.", 'USUAL_DISTANCES', fitDistances(pictures)],
    ['For each other encoder, the quality that has each look.', 'EQUAL_QUALITIES', scales],
  ]);
  writeConstants('src/operations/perceptual/weights.ts', [
    [
      "By an error's place in the list that `errorsBetween` gives.",
      'WEIGHTS: Readonly<Record<number, number>>',
      fitWeights(pictures),
    ],
  ]);
}

export const writeSteps = (steps: unknown): void =>
  writeConstants('src/codecs/shared/equal-steps.ts', [
    [
      'For each of our encoders, the step at which it looks as libjpeg or libwebp does at each quality.',
      'EQUAL_STEPS',
      steps,
    ],
  ]);
