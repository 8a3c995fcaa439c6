import sharp, { type Sharp } from 'sharp';
import { table } from '../manual/markdown.ts';
import { clients, type HttpSettings } from './http.ts';
import type { Sample } from './images.ts';
import { geometricMean, interleave, milliseconds, speedRatio } from './measure.ts';
import { largePhotographs, remade } from './requests.ts';
import { post, startServer, startTruesize } from './servers.ts';

// Requests off the plain JPEG path. Every source is saved with sharp's defaults, and both sides write at quality 80.

const svgOf = (width: number, height: number, content: string): Buffer =>
  Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">${content}</svg>`);

const repeated = (count: number, shape: (i: number) => string): string =>
  Array.from({ length: count }, (_, i) => shape(i)).join('');

const LOGO = svgOf(
  512,
  512,
  repeated(12, (i) => {
    const paint = `fill="hsl(${30 * i},70%,50%)" opacity="0.8" transform="rotate(${30 * i} 256 256)"`;
    return `<ellipse cx="256" cy="140" rx="48" ry="120" ${paint}/>`;
  }),
);

const SCREEN = svgOf(
  2880,
  1800,
  `<rect width="2880" height="1800" fill="white"/><rect width="480" height="1800" fill="#234"/>${repeated(
    40,
    (i) => {
      const words = repeated(18, (word) => `${((i + 3) * (word + 7) ** 5).toString(36)} `);
      return `<text x="540" y="${60 + 43 * i}" font-size="28" fill="${i % 7 ? '#222' : '#06c'}">${words}</text>`;
    },
  )}`,
);

/** A pan across a photograph. */
async function footageOf({ bytes }: Sample): Promise<Sample[]> {
  const scene = await sharp(bytes).resize(640, 360).png().toBuffer();
  const frames = await Promise.all(
    Array.from({ length: 12 }, (_, i) =>
      sharp(scene)
        .extract({ left: 5 * i, top: 3 * i, width: 480, height: 270 })
        .toBuffer(),
    ),
  );
  return [
    {
      name: 'footage',
      bytes: await sharp(frames, { join: { animated: true } })
        .gif()
        .toBuffer(),
    },
  ];
}

async function everydayRequests(folder?: string): Promise<[string, string, () => Promise<Sample[]>][]> {
  const large = await largePhotographs(folder);
  const saved = (width: number, save: (image: Sharp) => Sharp) =>
    remade(large, (image) => save(image.resize(width)));
  const jpeg = (width: number) => saved(width, (image) => image.jpeg());
  const drawn = (svg: Buffer) => remade([{ name: 'generated', bytes: svg }], (image) => image.png());
  const disc = svgOf(1600, 1000, '<circle cx="800" cy="500" r="480"/>');
  const cutOut = remade(large, (image) =>
    image
      .resize(1600, 1000)
      .composite([{ input: disc, blend: 'dest-in' }])
      .png(),
  );
  const framed = saved(2200, (image) =>
    image.extend({ top: 99, left: 99, right: 99, bottom: 99, background: 'white' }).jpeg(),
  );
  const footage = () => footageOf(large[0]);
  const mark = `data:image/png;base64,${(await sharp(LOGO).resize(64).png({ palette: true }).toBuffer()).toString('base64')}`;
  const edits = [
    'angle=7',
    'blur=8',
    'sharpen=1',
    'grey',
    'saturation=30',
    'm=all',
    'h=800&fit=contain',
    'h=800&fit=cover&position=attention',
  ];
  return [
    ...edits.map((edit): [string, string, () => Promise<Sample[]>] => [
      `JPEG, 2400 to 800, \`${edit}\``,
      `w=800&${edit}`,
      jpeg(2400),
    ]),
    ['JPEG, 2400 to 800, with an overlay', `w=800&overlay=${encodeURIComponent(mark)}`, jpeg(2400)],
    ['JPEG, 2400 to 800, `trim`', 'w=800&trim', framed],
    ['JPEG, 1200 at its own size', 'w=1200', jpeg(1200)],
    ['JPEG, 1200 to 1080', 'w=1080', jpeg(1200)],
    ['JPEG, 600 to 1200', 'w=1200&enlarge=true', jpeg(600)],
    ['JPEG, 2400 to 800 PNG', 'w=800&c=png', jpeg(2400)],
    ['JPEG, 2400 to 800 WebP', 'w=800&c=webp', jpeg(2400)],
    ['CMYK JPEG, 2400 to 640', 'w=640', saved(2400, (image) => image.toColourspace('cmyk').jpeg())],
    ['LZW TIFF, 2400 to 640', 'w=640', saved(2400, (image) => image.tiff({ compression: 'lzw' }))],
    ['Unfiltered PNG, 1600 to 640', 'w=640', saved(1600, (image) => image.png())],
    ['Filtered PNG, 1600 to 640', 'w=640', saved(1600, (image) => image.png({ adaptiveFiltering: true }))],
    ['PNG, 1600 to 640 PNG', 'w=640&c=png', saved(1600, (image) => image.png())],
    ['WebP, 1600 to 640 WebP', 'w=640&c=webp', saved(1600, (image) => image.webp())],
    ['AVIF, 1200 to 640', 'w=640', saved(1200, (image) => image.avif({ effort: 1 }))],
    ['SVG to 512 PNG', 'w=512&c=png', async () => [{ name: 'generated', bytes: LOGO }]],
    ['Logo, 512 to 128 PNG', 'w=128&c=png', drawn(LOGO)],
    ['Screenshot, 2880 to 1200 PNG', 'w=1200&c=png', drawn(SCREEN)],
    ['Screenshot, 2880 to 1200 WebP', 'w=1200&c=webp', drawn(SCREEN)],
    ['Cut-out, 1600 to 640 WebP', 'w=640&c=webp', cutOut],
    ['Footage, GIF to 240 GIF', 'w=240&c=gif', footage],
    ['Footage, GIF to 240 WebP', 'w=240&c=webp', footage],
  ];
}

export async function everydayTable(rounds: number, { folder, match }: HttpSettings): Promise<string> {
  const requests = (await everydayRequests(folder)).filter(([name]) => match?.test(name) ?? true);
  const servers = await Promise.all([startTruesize(), startServer(['tools/bench/peers/serve.mjs', 'sharp'])]);
  const results: { name: string; ratio: number; times: string[] }[] = [];
  try {
    for (const [name, query, makeSamples] of requests) {
      const samples = await makeSamples();
      const [ours, sharp] = servers.map((server) =>
        clients(samples, (bytes) => post(server, `${query}&q=80`, bytes)),
      );
      const times = await interleave({ ours, sharp }, rounds);
      results.push({
        name,
        ratio: speedRatio(times, 'ours', 'sharp'),
        times: [times.ours, times.sharp].map(milliseconds),
      });
    }
  } finally {
    await Promise.all(servers.map((server) => server.stop()));
  }
  const rows = results.map(({ name, times, ratio }) => [name, ...times, `**${ratio.toFixed(2)}**`]);
  const mean = geometricMean(results.map(({ ratio }) => ratio));
  const slowest = results.reduce((least, result) => (result.ratio < least.ratio ? result : least));
  return `${table(['Request', 'truesize, ms', 'sharp, ms', "Times sharp's speed"], rows)}

The geometric mean is **${mean.toFixed(2)}**, and the slowest row is **${slowest.ratio.toFixed(2)}**: ${slowest.name}.`;
}
