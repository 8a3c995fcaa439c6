import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { TruesizeError } from '../base/errors.ts';
import { codecNamed } from '../codecs/registry.ts';
import { TILE_PARAMETERS } from '../options/groups/tiles.ts';
import { resolveOptions } from '../options/options.ts';
import { parseParameters } from '../options/parse.ts';
import { FACE_NAMES, type Face } from '../options/view.ts';
import { placesOn, tilePath, VIEWER_CONFIGURATIONS } from '../pipeline/tiles/files.ts';
import { faceSizeOf } from '../pipeline/tiles/pyramid.ts';
import { type Command, fileFlag, HELP_FLAG } from './command.ts';
import { blaming, commandPool } from './convert-file.ts';
import { fileError } from './file-error.ts';
import { readInput } from './input.ts';
import { inLanes, Progress } from './progress.ts';
import { report } from './report.ts';
import { checkingUsage, UsageError } from './usage-error.ts';

const FILE_FLAGS = {
  output: { ...fileFlag("Where the tiles and the viewers' configurations go.", 'o'), placeholder: 'FOLDER' },
  ...HELP_FLAG,
};

const write = (path: string, data: Uint8Array | string): Promise<void> =>
  mkdir(dirname(path), { recursive: true })
    .then(() => writeFile(path, data))
    .catch((error) => Promise.reject(fileError('write', path, error)));

/** Divides the faces into equal groups. One worker draws each group from one decode, so all finish together. */
function faceGroups(workers: number): Face[][] {
  const count = workers < 4 ? workers : FACE_NAMES.length;
  return Array.from({ length: count }, (_, group) => FACE_NAMES.filter((_, i) => i % count === group));
}

export const tiles: Command = {
  usage: `Usage: truesize tiles FILE -o FOLDER [FLAGS]

Cuts a sphere into a pyramid of cube tiles, and writes configurations for Pannellum, Marzipano and
Photo Sphere Viewer beside them.

  truesize tiles sphere.jpg -o public/sphere --level`,
  groups: { Files: FILE_FLAGS, Tiles: TILE_PARAMETERS },
  async run({ pairs, operands }) {
    const given = checkingUsage(() => parseParameters({ ...TILE_PARAMETERS, ...FILE_FLAGS }, pairs));
    const folder = pairs.find(([name]) => name === 'output')?.[1];
    if (operands.length !== 1) throw new UsageError('Give one file, which holds a sphere.');
    if (!folder) throw new UsageError('There is no output: give -o FOLDER.');
    const options = checkingUsage(() => resolveOptions(given));
    const { pool, limits, workers } = commandPool();
    const image = await readInput(operands[0]);
    const pyramid = await pool.run('pyramid', { image, limits }).catch(blaming(operands[0]));
    const extension = `${codecNamed(options.codec)?.extensions[0]}`;
    const total = FACE_NAMES.length * placesOn(pyramid, 'front').length;
    const progress = new Progress(total, 'tiles');

    async function cut(faces: Face[]): Promise<void> {
      for (const place of faces.flatMap((face) => placesOn(pyramid, face))) {
        const lean = { key: faces.join(), faces, place, options, limits };
        const tile = await pool.run('tile', { ...lean, image }, { keeps: { key: lean.key, request: lean } });
        if (!tile) throw new TruesizeError('internal', 'A worker lost the sphere.');
        await write(join(folder as string, `${tilePath(place)}.${extension}`), tile.bytes);
        progress.advance();
      }
    }
    await inLanes(faceGroups(workers), workers, cut)
      .catch(blaming(operands[0]))
      .finally(() => progress.end());
    for (const [name, configure] of Object.entries(VIEWER_CONFIGURATIONS))
      await write(join(folder, name), `${JSON.stringify(configure(pyramid, extension), undefined, 2)}\n`);
    report(
      `${total} tiles of ${pyramid.tileSize} pixels, for faces of up to ${faceSizeOf(pyramid)}, in ${(performance.now() / 1000).toFixed(1)} s.`,
    );
  },
};
