import { execFileSync } from 'node:child_process';
import sharp from 'sharp';
import { madeSample } from '../bench/images.ts';
import { median } from '../bench/measure.ts';
import { memoryOf } from '../bench/processes.ts';
import { ask, type Finding, times, withService } from './client.ts';
import { svgOf } from './files.ts';

const [REQUESTS, WARM_UP, WINDOW, CLIENTS] = [5000, 500, 500, 4];

const JEMALLOC = 'libjemalloc.so.2';

const ALLOCATORS: Record<string, NodeJS.ProcessEnv> = {
  glibc: {},
  'glibc with `MALLOC_ARENA_MAX=2`': { MALLOC_ARENA_MAX: '2' },
  jemalloc: { LD_PRELOAD: JEMALLOC },
};

type Request = readonly [path: string, body?: Buffer];

/** Sizes vary, since it is blocks of many sizes that fragment a heap. */
async function mixture(): Promise<(index: number) => Request> {
  const [large, photo, alpha] = await Promise.all([
    madeSample(2400, 1600, 'jpeg'),
    madeSample(900, 600, 'jpeg'),
    madeSample(400, 300, 'png'),
  ]).then((samples) => samples.map(({ bytes }) => bytes));
  const [webp, tiff] = await Promise.all([
    sharp(photo).resize(500).webp().toBuffer(),
    sharp(photo).tiff().toBuffer(),
  ]);
  const drawing = svgOf('<circle cx="500" cy="500" r="400" fill="teal"/>');
  const kinds: ((width: number) => Request)[] = [
    (width) => [`/resize?w=${width}`, large],
    (width) => [`/resize?w=${width}&p=hwvp&m=all`, photo],
    (width) => [`/resize?w=${width}&c=png`, alpha],
    (width) => [`/resize?w=${width}&c=webp&sharpen=1`, photo],
    (width) => [`/resize?w=${width >> 1}&c=gif`, webp],
    (width) => [`/resize?w=${width}&c=bmp&linear`, tiff],
    (width) => [`/resize?w=${width}`, drawing],
    (width) => [`/resize?w=${width}`, photo.subarray(0, 100 * width)],
    (width) => [`/canvas?w=${width}&h=200&color=red`],
    (width) => [width % 2 ? '/metadata' : '/analysis', alpha],
  ];
  return (index) => {
    const width = 100 + ((index * 7919) % 401);
    if (index % 100 === 49) return [`/resize?w=${width >> 2}&c=avif`, photo];
    if (index % 50 === 1) return [`/resize?w=${3 * width}&preshrink=false`, large];
    return kinds[index % kinds.length](width);
  };
}

function growthWith(name: string, environment: NodeJS.ProcessEnv, requestFor: (index: number) => Request) {
  return withService(environment, async (server): Promise<Finding> => {
    const resident: number[] = [];
    let [next, failures] = [0, 0];
    await times(CLIENTS, async () => {
      while (next < WARM_UP + REQUESTS) {
        const { status } = await ask(server, ...requestFor(next++));
        if (status !== 200 && status !== 422) failures++;
        resident.push(memoryOf(server));
      }
    });
    const [first, middle, last] = [0, REQUESTS / 2, REQUESTS - WINDOW].map((start) =>
      median(resident.slice(WARM_UP + start, WARM_UP + start + WINDOW)),
    );
    const isShipped = environment.LD_PRELOAD === JEMALLOC;
    const growth = 100 * (last / first - 1);
    return [
      `The allocator is ${name}${isShipped ? ', as in the Docker image' : ''}`,
      `${first}, ${middle}, ${last} MiB (${growth.toFixed(1)}%); peak ${Math.max(...resident)} MiB; ${failures} failures`,
      isShipped ? growth < 10 && failures === 0 : undefined,
    ];
  });
}

export async function growth(): Promise<Finding[]> {
  // The loader only warns about a library that it cannot preload, and glibc would be measured twice.
  if (!execFileSync('/sbin/ldconfig', ['-p'], { encoding: 'utf8' }).includes(JEMALLOC))
    throw new Error('Install libjemalloc2 first.');
  const requestFor = await mixture();
  return Promise.all(
    Object.entries(ALLOCATORS).map(([name, environment]) => growthWith(name, environment, requestFor)),
  );
}
