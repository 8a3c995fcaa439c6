import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { madeSample } from '../bench/images.ts';
import { withFolder } from '../bench/origin.ts';
import { cpuMillisecondsOf, memoryOf, withPeak } from '../bench/processes.ts';
import type { Server } from '../bench/servers.ts';
import { type Answer, ask, type Finding, inContainer, tally, withService } from './client.ts';
import { SMALL_PDF } from './files.ts';

const CAP_MIB = 256;
const ENTRIES = 200_000;
const SPHERES = 6;

const SMALL = { ...inContainer(CAP_MIB), TRUESIZE_WORKERS: undefined };

/** Nothing here writes HEIC, so that file has to come from the corpus. */
function heicSample(): Record<string, Buffer> {
  const { TRUESIZE_CORPUS: corpus } = process.env;
  return corpus ? { HEIC: readFileSync(join(corpus, 'formats/heic/example.heic')) } : {};
}

async function libraries(): Promise<Finding> {
  const { bytes: photo } = await madeSample(900, 600, 'jpeg');
  const files = await withService({}, async (server) => ({
    AVIF: (await ask(server, '/resize?c=avif', photo)).bytes,
    PDF: SMALL_PDF,
    ...heicSample(),
    'JPEG XL': (await ask(server, '/resize?c=jxl', photo)).bytes,
  }));
  async function inTurn(server: Server): Promise<Answer[]> {
    const answers: Answer[] = [];
    for (let round = 0; round < 3; round++) {
      for (const file of Object.values(files)) answers.push(await ask(server, '/resize?w=800&c=jpeg', file));
      for (const codec of ['avif', 'jxl']) answers.push(await ask(server, `/resize?w=800&c=${codec}`, photo));
    }
    return answers;
  }
  const { peak, result: answers } = await withService(SMALL, (server) => withPeak(server, inTurn(server)));
  return [
    `${Object.keys(files).join(', ')}, one at a time, in ${CAP_MIB} MiB`,
    `${tally(answers)}; peak ${peak} MiB`,
    answers.every(({ status }) => status === 200) && peak < CAP_MIB,
  ];
}

/** The memory of a service once it has stopped working, which is when it has listed its cache. */
async function memoryAtRest(server: Server): Promise<number> {
  for (let before = 0; cpuMillisecondsOf(server.pid) - before > 20; await sleep(500))
    before = cpuMillisecondsOf(server.pid);
  return memoryOf(server);
}

function largeCache(): Promise<Finding> {
  return withFolder([], async (folder) => {
    const measure = () => withService({ ...SMALL, TRUESIZE_CACHE: folder }, memoryAtRest);
    const empty = await measure();
    for (let i = 0; i < ENTRIES; i++) {
      const key = createHash('sha256').update(String(i)).digest('hex');
      mkdirSync(join(folder, key.slice(0, 2)), { recursive: true });
      writeFileSync(join(folder, key.slice(0, 2), `${key}.result`), '');
    }
    const full = await measure();
    const what = `A folder cache of ${ENTRIES.toLocaleString('en')} entries, in ${CAP_MIB} MiB`;
    return [what, `${full} MiB at rest, against ${empty} MiB with none`, full - empty < 32];
  });
}

async function spheresInTurn(disk?: string): Promise<Finding> {
  const { bytes: sphere } = await madeSample(4096, 2048, 'jpeg');
  const tiles = ['1/f0_0', '2/r0_1', '2/b1_1', '2/u1_0'];
  return withFolder([['sphere.jpg', sphere]], (folder) =>
    withService(
      { TRUESIZE_ORIGIN: folder, TRUESIZE_MEMORY: '200MiB', TRUESIZE_DISK: disk },
      async (server) => {
        const answers: Answer[] = [];
        for (const tile of tiles)
          for (let i = 0; i < SPHERES; i++)
            answers.push(await ask(server, `/tiles/sphere.jpg/${tile}.jpg?recenter=${i},0,0`));
        const metrics = String((await ask(server, '/metrics')).bytes);
        const decodes = [...metrics.matchAll(/^truesize_jobs_total\{path="(?!none)[\w-]+"\} (\d+)/gm)];
        const drawn = decodes.reduce((sum, [, count]) => sum + Number(count), 0);
        return [
          disk
            ? `The same with \`TRUESIZE_DISK=${disk}\``
            : `${SPHERES} spheres take turns, in memory for fewer`,
          `${tally(answers)}; ${drawn} cubes drawn`,
          answers.every(({ status }) => status === 200) &&
            (disk ? drawn < answers.length : drawn === SPHERES),
        ];
      },
    ),
  );
}

export const small = async (): Promise<Finding[]> => [
  await libraries(),
  await largeCache(),
  await spheresInTurn(),
  await spheresInTurn('0'),
];
