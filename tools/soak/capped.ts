import sharp from 'sharp';
import { madeSample } from '../bench/images.ts';
import { withPeak } from '../bench/processes.ts';
import { ask, type Finding, inContainer, tally, times, withService } from './client.ts';
import { flat, GREEDY_SVG } from './files.ts';

const CAP_MIB = 1024;

async function costlyRequests(): Promise<[string, string, Buffer?][]> {
  const small = await flat(64, 64).png().toBuffer();
  const frames = Buffer.from(Array.from({ length: 3000 * 4 * 3 }, (_, i) => (i * 37) % 251));
  const animation = (count: number) =>
    sharp(frames.subarray(0, count * 12), {
      raw: { width: 2, height: 2 * count, channels: 3, pageHeight: 2 },
    })
      .gif({ effort: 1, keepDuplicateFrames: true })
      .toBuffer();
  return [
    ['an enlargement past the pixel limit', '/resize?pct=100000', small],
    ['an enlargement past the memory', '/resize?w=16000', small],
    ['an extreme ratio with a wide blur', '/resize?w=900000&h=20&blur=1000&p=hwvp&c=png', small],
    ['a wide blur of many pixels', '/resize?w=6000&blur=1000&p=hwvp', small],
    ['a slow encoder', '/canvas?w=16000&h=16000&c=avif'],
    ['too many frames', '/resize?c=gif', await animation(3000)],
    [
      'many frames, enlarged and dithered',
      '/resize?w=360&c=gif&dither=fs&angle=1&blur=50',
      await animation(1900),
    ],
    ['an SVG filter that keeps 8 GB', '/resize', GREEDY_SVG],
  ];
}

export async function capped(): Promise<Finding[]> {
  const vast = await flat(9000, 9000).png().toBuffer();
  const { bytes: photo } = await madeSample(3000, 2000, 'jpeg');
  const heavy = Buffer.concat([photo, Buffer.alloc(30e6 - photo.length)]);
  return withService({ ...inContainer(CAP_MIB), TRUESIZE_CACHE: 'memory' }, async (server) => {
    const findings: Finding[] = [];
    async function burst(what: string, count: number, path: string, body: Buffer): Promise<void> {
      const { peak, result: answers } = await withPeak(
        server,
        times(count, () => ask(server, path, body)),
      );
      const passed = answers.every(({ status }) => status === 200) && peak < CAP_MIB;
      findings.push([what, `${count} at once: ${tally(answers)}; peak ${peak} MiB`, passed]);
    }
    await burst('Uploads of 30 MB', 30, '/resize?w=1200&preshrink=false', heavy);
    await burst('Images of 81 MP', 8, '/resize?pct=10', vast);
    await burst('Outputs of 100 MB', 16, '/resize?w=7000&c=bmp', photo);
    for (const [what, path, body] of await costlyRequests()) {
      const { status, code, milliseconds } = await ask(server, path, body);
      findings.push([
        `A request for ${what}`,
        `\`${code}\` in ${milliseconds.toFixed(0)} ms`,
        status === 413,
      ]);
    }
    return findings;
  });
}
