/** Measures every lossy encoder with butteraugli, and rewrites the scales of quality and the metric's weights. */
import { dedicateSharp } from '../../src/sharp/load.ts';
import { measurePicture } from './measure.ts';
import { inParallel, picturesIn } from './pictures.ts';
import { writeCalibration } from './write.ts';

const folders = process.argv.slice(2);
if (folders.length === 0) throw new Error('Name one or more folders of pictures.');
dedicateSharp();
writeCalibration(await inParallel(await picturesIn(folders), measurePicture));
