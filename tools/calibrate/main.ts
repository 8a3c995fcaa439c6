/**
 * With `--steps`, rewrites the scales of our own encoders. Without, measures every lossy encoder with butteraugli, and
 * rewrites the scales between the formats and the metric's weights.
 */

import { parseArgs } from 'node:util';
import { dedicateSharp } from '../../src/sharp/load.ts';
import { measurePicture } from './measure.ts';
import { inParallel, picturesIn } from './pictures.ts';
import { fitSteps } from './steps.ts';
import { writeCalibration, writeSteps } from './write.ts';

const { values, positionals: folders } = parseArgs({
  allowPositionals: true,
  options: { steps: { type: 'boolean' } },
});
if (folders.length === 0) throw new Error('Name one or more folders of pictures.');
dedicateSharp();
const pictures = await picturesIn(folders);
if (values.steps) writeSteps(await fitSteps(pictures));
else writeCalibration(await inParallel(pictures, measurePicture));
