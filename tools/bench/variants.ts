import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sharp from 'sharp';
import { request } from 'undici';
import { table } from '../manual/markdown.ts';
import { interleave, median, milliseconds, speedRatio } from './measure.ts';
import { cpuMillisecondsOf, processesOf } from './processes.ts';
import { largePhotographs } from './requests.ts';
import { type Server, startTruesize } from './servers.ts';

const WIDTHS = [320, 640, 1024, 1600];
const CODECS = ['webp', 'jpeg'] as const;
const QUALITY = 80;
const SET = `/variants?widths=${WIDTHS}&codecs=${CODECS}&q=${QUALITY}`;

async function send({ url }: Server, path: string, body?: Buffer): Promise<Buffer> {
  const response = await request(url + path, { method: body ? 'POST' : 'GET', body });
  const bytes = Buffer.from(await response.body.arrayBuffer());
  if (response.statusCode !== 200) throw new Error(`${path}: ${response.statusCode} ${bytes}`);
  return bytes;
}

/** The folder's largest file with such a name. */
function largest(folder: string | undefined, name: RegExp): Buffer | undefined {
  const paths = (folder ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : [])
    .filter((path) => name.test(path))
    .map((path) => join(folder ?? '', path));
  const [path] = paths.sort((a, b) => statSync(b).size - statSync(a).size);
  return path ? readFileSync(path) : undefined;
}

const sharpJobs = (photo: Buffer) =>
  WIDTHS.toReversed().flatMap((width) =>
    CODECS.map(
      (codec) => () => sharp(photo).rotate().resize(width).toFormat(codec, { quality: QUALITY }).toBuffer(),
    ),
  );

const SHARP_WAYS: Record<string, (photo: Buffer) => Promise<unknown>> = {
  'sharp, one after another': async (photo) => {
    for (const job of sharpJobs(photo)) await job();
  },
  'sharp, all eight at once': (photo) => Promise.all(sharpJobs(photo).map((job) => job())),
};

/** Compares the two by the clock, and by the time on all cores of the service and of this process together. */
async function compare(server: Server, set: () => unknown, other: () => unknown, rounds: number) {
  function cpuNow(): number {
    // sharp's threads come and go, and only the process's own total remembers those that have gone.
    const { user, system } = process.cpuUsage();
    return processesOf(server).reduce((sum, pid) => sum + cpuMillisecondsOf(pid), (user + system) / 1000);
  }
  const cpu = { set: [] as number[], other: [] as number[] };
  const counted = (work: () => unknown, times: number[]) => async () => {
    const before = cpuNow();
    await work();
    times.push(cpuNow() - before);
  };
  const times = await interleave({ set: counted(set, cpu.set), other: counted(other, cpu.other) }, rounds);
  const cells = (name: keyof typeof cpu) => `${milliseconds(times[name])} (${median(cpu[name]).toFixed(0)})`;
  return { cells: [cells('set'), cells('other')], ratio: speedRatio(times, 'set', 'other') };
}

async function setTable(server: Server, photo: Buffer, heic: Buffer | undefined, rounds: number) {
  const rows: string[][] = [];
  for (const [title, way] of Object.entries(SHARP_WAYS)) {
    const { cells, ratio } = await compare(
      server,
      () => send(server, SET, photo),
      () => way(photo),
      rounds,
    );
    rows.push(['JPEG', title, ...cells, `**${ratio.toFixed(2)}** times as fast`]);
  }
  for (const codec of heic ? CODECS : []) {
    const one = `/resize?w=${WIDTHS.at(-1)}&c=${codec}&q=${QUALITY}`;
    const { cells, ratio } = await compare(
      server,
      () => send(server, SET, heic),
      () => send(server, one, heic),
      rounds,
    );
    rows.push(['HEIC', `\`${one}\``, ...cells, `**${(1 / ratio).toFixed(2)}** times as long`]);
  }
  return table(['Source', 'Compared with', 'The set, ms (CPU)', 'The other, ms (CPU)', 'The set is'], rows);
}

/** An ISO box that every reader passes over. It makes a source new to the service. */
const freeBox = (number: number): Buffer => Buffer.from(`\0\0\0\x10free${String(number).padStart(8, '0')}`);

async function laterTable(
  server: Server,
  origin: string,
  sources: Record<string, Buffer | undefined>,
  rounds: number,
) {
  const rows: string[][] = [];
  const cases = Object.entries(sources).flatMap((source) =>
    CODECS.map((codec) => [...source, codec] as const),
  );
  for (const [title, bytes, codec] of cases) {
    if (!bytes) continue;
    const times = WIDTHS.map((): number[] => []);
    for (let round = 0; round < rounds; round++) {
      const name = `${rows.length}-${round}`;
      writeFileSync(join(origin, name), Buffer.concat([bytes, freeBox(rows.length * rounds + round)]));
      for (const [i, width] of WIDTHS.entries()) {
        const start = performance.now();
        await send(server, `/image/${name}?w=${width}&c=${codec}`);
        times[i].push(performance.now() - start);
      }
    }
    const [first, ...later] = times.map(median);
    rows.push([
      `${title} to \`${codec}\``,
      first.toFixed(0),
      ...later.map((time) => `${time.toFixed(0)} (${(time / first).toFixed(2)})`),
    ]);
  }
  const [first, ...later] = WIDTHS;
  return table(
    ['Source', `First: ${first} wide, ms`, ...later.map((width) => `Then ${width} (share)`)],
    rows,
  );
}

/** A HEIC and a camera's file cannot be generated, so their rows need a folder that has them. */
export async function variantTables(rounds: number, folder?: string): Promise<string> {
  const [{ bytes: photo }] = await largePhotographs(folder);
  const heic = largest(folder, /\.heic$/i);
  const origin = mkdtempSync(join(tmpdir(), 'truesize-bench-'));
  const server = await startTruesize({ TRUESIZE_ORIGIN: origin });
  try {
    const sets = await setTable(server, photo, heic, rounds);
    const sources = {
      HEIC: heic,
      'Camera RAW': largest(folder, /\.(dng|nef|cr2|arw|orf|rw2|raf)$/i),
      'JPEG 2000': await send(server, '/resize?c=jp2', photo),
      'JPEG XL': await send(server, '/resize?c=jxl&effort=3', photo),
    };
    return `${sets}\n\n${await laterTable(server, origin, sources, Math.min(rounds, 3))}`;
  } finally {
    await server.stop();
    rmSync(origin, { recursive: true });
  }
}
