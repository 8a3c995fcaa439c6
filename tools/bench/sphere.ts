import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { request } from 'undici';
import { inLanes } from '../../src/cli/progress.ts';
import { FACE_NAMES, viewOfFace } from '../../src/options/view.ts';
import { placesOn, tilePath } from '../../src/pipeline/tiles/files.ts';
import { table } from '../manual/markdown.ts';
import { madeSample } from './images.ts';
import { interleave, median, milliseconds, speedRatio } from './measure.ts';
import { nonaScript } from './peers/nona.ts';
import { type Server, startTruesize } from './servers.ts';

const [SPHERE, FACE] = [
  { width: 8192, height: 4096 },
  { width: 2048, height: 2048 },
];

/** A round of nona takes many seconds. */
const MOST_ROUNDS = 3;

async function timeOf({ url }: Server, path: string): Promise<number> {
  const start = performance.now();
  const { statusCode, body } = await request(url + path);
  const bytes = await body.bytes();
  if (statusCode !== 200) throw new Error(`${path}: ${Buffer.from(bytes)}`);
  return performance.now() - start;
}

async function faceTable(server: Server, cwd: string, rounds: number): Promise<string> {
  const run = (program: string, args: string) => promisify(execFile)(program, args.split(' '), { cwd });
  for (const face of FACE_NAMES) {
    const { yaw, pitch, fov } = viewOfFace(face);
    writeFileSync(join(cwd, `${face}.pto`), nonaScript('sphere.jpg', SPHERE, FACE, [yaw, pitch, fov]));
  }
  const cube = `v360=e:c6x1:interp=lanczos:w=${6 * FACE.width}:h=${FACE.height}`;
  const contenders = {
    truesize: () => Promise.all(FACE_NAMES.map((face) => timeOf(server, `/image/sphere.jpg?face=${face}`))),
    "Hugin's `nona`, bicubic": () =>
      inLanes(
        FACE_NAMES,
        availableParallelism(),
        async (face) => void (await run('nona', `-m JPEG -z 75 -o ${face} ${face}.pto`)),
      ),
    "ffmpeg's `v360`, Lanczos": () => run('ffmpeg', `-y -v error -i sphere.jpg -vf ${cube} -q:v 4 cube.jpg`),
  };
  const times = await interleave(contenders, Math.min(rounds, MOST_ROUNDS));
  return table(
    ['Six faces of 2048 pixels', 'Seconds', "truesize's speed over it"],
    Object.keys(contenders).map((name) => [
      name,
      (median(times[name]) / 1000).toFixed(1),
      name === 'truesize' ? '' : `**${speedRatio(times, 'truesize', name).toFixed(1)}**`,
    ]),
  );
}

async function tileTable(server: Server): Promise<string> {
  const times = [];
  for (const place of FACE_NAMES.flatMap((face) => placesOn({ tileSize: 512, levels: 3 }, face)).filter(
    ({ level }) => level > 0,
  ))
    times.push(await timeOf(server, `/tiles/sphere.jpg/${tilePath(place)}.jpg`));
  return table(
    ['A tile of 512 pixels', 'ms'],
    [
      ['The first, which draws the cube', times[0].toFixed(0)],
      [`Each of the other ${times.length - 1}`, milliseconds(times.slice(1))],
    ],
  );
}

export async function sphereTables(rounds: number): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), 'truesize-bench-'));
  writeFileSync(join(folder, 'sphere.jpg'), (await madeSample(SPHERE.width, SPHERE.height, 'jpeg')).bytes);
  const server = await startTruesize({ TRUESIZE_ORIGIN: folder });
  try {
    return `${await faceTable(server, folder, rounds)}\n\n${await tileTable(server)}`;
  } finally {
    await server.stop();
    rmSync(folder, { recursive: true });
  }
}
