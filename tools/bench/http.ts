import { table } from '../manual/markdown.ts';
import { type Sample, samplesFrom } from './images.ts';
import { type Contender, interleave, milliseconds, speedRatio, verdict } from './measure.ts';
import { hasImageMagick, withImageMagick } from './peers/imagemagick.ts';
import { post, startServer, startTruesize } from './servers.ts';

const CLIENTS = 2;
const REQUESTS_EACH = 6;

/** Gives the time that a client waits for one image. */
const clients =
  (send: () => Promise<unknown>, requests = REQUESTS_EACH): Contender =>
  async () => {
    const start = performance.now();
    const client = async () => {
      for (let i = 0; i < requests; i++) await send();
    };
    await Promise.all(Array.from({ length: CLIENTS }, client));
    return (performance.now() - start) / requests;
  };

export async function httpTable(rounds: number, folder?: string): Promise<string> {
  const { photo, camera, rgba, p3 } = await samplesFrom(folder);
  const cases: [string, Sample, string, number][] = [
    ['2725×2225 JPEG to 720 wide', photo, 'w=720&q=80', 0.9],
    ['12 MP JPEG to 300 wide', camera, 'w=300&q=80', 0.9],
    ['2725×2225 Display P3 JPEG to 720 wide', p3, 'w=720&q=80', 1.2],
    ['2048×1536 RGBA PNG to 720 wide PNG', rgba, 'w=720&c=png', 1.2],
    ['2725×2225 JPEG to 720 wide, `linear`', photo, 'w=720&q=80&linear=true', 3],
  ];
  const peer = (name: string) => startServer(['tools/bench/peers/serve.mjs', name]);
  const [ours, sharp, ipx] = await Promise.all([startTruesize(), peer('sharp'), peer('ipx')]);
  const magick = hasImageMagick();
  const rows = [];
  try {
    for (const [name, { bytes }, query, goal] of cases) {
      const contenders: Record<string, Contender> = {
        ours: clients(() => post(ours, query, bytes)),
        sharp: clients(() => post(sharp, query, bytes)),
      };
      if (!query.includes('linear')) contenders.ipx = clients(() => post(ipx, query, bytes));
      if (magick) contenders.magick = clients(() => withImageMagick(query, bytes), 1);
      const times = await interleave(contenders, rounds);
      const ratio = speedRatio(times, 'ours', 'sharp');
      const others = ['ipx', 'magick'].map((other) =>
        times[other] ? speedRatio(times, other, 'sharp').toFixed(2) : 'not run',
      );
      rows.push([
        name,
        milliseconds(times.ours),
        milliseconds(times.sharp),
        verdict(ratio, ratio >= goal),
        String(goal),
        ...others,
      ]);
    }
  } finally {
    await Promise.all([ours, sharp, ipx].map((server) => server.stop()));
  }
  const head = ['Request', 'truesize, ms', 'sharp, ms', "Times sharp's speed", 'Goal', 'ipx', 'ImageMagick'];
  const files = [...new Set([photo, camera, rgba].map(({ name }) => name))].join(', ');
  return `${table(head, rows)}\n\nImages: ${files}.`;
}
