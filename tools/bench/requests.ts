import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import sharp, { type Metadata, type Sharp } from 'sharp';
import { madeSample, type Sample } from './images.ts';

export const GROUPS = ['JPEG to JPEG', 'JPEG to WebP'] as const;

export interface BenchRequest {
  readonly name: string;
  readonly query: string;
  /** The headline whose mean it counts towards. */
  readonly group?: (typeof GROUPS)[number];
  samples(): Promise<Sample[]>;
}

const SAMPLES_EACH = 3;

type Found = Sample & Metadata;

async function imagesIn(folder?: string): Promise<Found[]> {
  const names = folder ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : [];
  const found: Found[] = [];
  for (const name of names.filter((path) => /\.(jpe?g|png)$/i.test(path)).sort()) {
    const bytes = readFileSync(join(folder ?? '', name));
    const facts = await sharp(bytes)
      .metadata()
      .catch(() => undefined);
    if (facts) found.push({ ...facts, name: basename(name), bytes });
  }
  return found;
}

/** Photographs come from the folder, as they are where their size suits. Any that it lacks are generated. */
async function pick(
  images: readonly Found[],
  suits: (image: Found) => boolean,
  ...made: [number, number, 'jpeg' | 'png']
): Promise<Sample[]> {
  const samples: Sample[] = images.filter(suits).slice(0, SAMPLES_EACH);
  while (samples.length < SAMPLES_EACH) samples.push(await madeSample(...made, samples.length));
  return samples;
}

const isPhoto =
  (least: number, most: number) =>
  ({ format, width, height }: Found) =>
    format === 'jpeg' &&
    width < 1.8 * height &&
    width * height >= least * 1e6 &&
    width * height <= most * 1e6;

export const largePhotographs = async (folder?: string): Promise<Sample[]> =>
  pick(await imagesIn(folder), isPhoto(11, 17), 4160, 3120, 'jpeg');

export const remade = (samples: readonly Sample[], save: (image: Sharp) => Sharp) => (): Promise<Sample[]> =>
  Promise.all(samples.map(async ({ name, bytes }) => ({ name, bytes: await save(sharp(bytes)).toBuffer() })));

export async function requestsFrom(folder?: string): Promise<BenchRequest[]> {
  const images = await imagesIn(folder);
  const isSphere = ({ format, width, height }: Found) =>
    format === 'jpeg' && width === 2 * height && width >= 3200 && width <= 6400;

  const large = await largePhotographs(folder);
  const jpegOf = (width: number, progressive = false) =>
    remade(large, (image) => image.resize(width).jpeg({ quality: 90, progressive }));
  const medium = [...images.filter(isPhoto(5.5, 6.5)), ...(await jpegOf(2900)())].slice(0, SAMPLES_EACH);
  const [ofMedium, ofLarge] = [medium, large].map((samples) => async () => samples);
  const fading = sharp(Buffer.from([255, 200, 120, 0]), { raw: { width: 2, height: 2, channels: 1 } });
  const alpha = await fading.resize(2048, 1536, { fit: 'fill' }).toColourspace('b-w').png().toBuffer();
  const withAlpha = remade(large, (image) =>
    image.resize(2048, 1536).joinChannel(alpha).png({ adaptiveFiltering: true }),
  );
  const drawn = images.filter(
    ({ format, hasAlpha, width }) => format === 'png' && hasAlpha && width === 2048,
  );

  const toWebp = (source: string, width: number, samples: BenchRequest['samples']): BenchRequest => ({
    name: `JPEG, ${source} to ${width} wide WebP`,
    query: `w=${width}&c=webp`,
    group: 'JPEG to WebP',
    samples,
  });
  return [
    { name: 'JPEG, 6 MP to 720 wide', query: 'w=720', group: 'JPEG to JPEG', samples: ofMedium },
    { name: 'JPEG, 13 MP to 300 wide', query: 'w=300', group: 'JPEG to JPEG', samples: ofLarge },
    {
      name: 'JPEG, 13 MP to a 400×400 cover',
      query: 'w=400&h=400&fit=cover',
      group: 'JPEG to JPEG',
      samples: ofLarge,
    },
    { name: 'JPEG, 13 MP to 1600 wide', query: 'w=1600', group: 'JPEG to JPEG', samples: ofLarge },
    { name: 'JPEG, 1200 to 640 wide', query: 'w=640', group: 'JPEG to JPEG', samples: jpegOf(1200) },
    { name: 'JPEG, 400 to 100 wide', query: 'w=100', group: 'JPEG to JPEG', samples: jpegOf(400) },
    {
      name: 'Progressive JPEG, 2400 to 400 wide',
      query: 'w=400',
      group: 'JPEG to JPEG',
      samples: jpegOf(2400, true),
    },
    {
      name: 'JPEG sphere to 1600 wide, `p=hwvp`',
      query: 'w=1600&p=hwvp',
      group: 'JPEG to JPEG',
      samples: () => pick(images, isSphere, 4096, 2048, 'jpeg'),
    },
    toWebp('1600', 384, jpegOf(1600)),
    toWebp('13 MP', 384, ofLarge),
    toWebp('13 MP', 640, ofLarge),
    toWebp('2400', 828, jpegOf(2400)),
    toWebp('6 MP', 828, ofMedium),
    toWebp('13 MP', 1080, ofLarge),
    { name: 'JPEG, 6 MP to 828 wide PNG', query: 'w=828&c=png', samples: ofMedium },
    {
      name: 'Display P3 JPEG, 6 MP to 720 wide',
      query: 'w=720',
      samples: remade(medium, (image) => image.withIccProfile('p3').jpeg({ quality: 90 })),
    },
    { name: 'JPEG, 6 MP to 720 wide, `linear`', query: 'w=720&linear=true', samples: ofMedium },
    {
      name: 'WebP, 2400 to 400 wide WebP',
      query: 'w=400&c=webp',
      samples: remade(large, (image) => image.resize(2400).webp({ quality: 80 })),
    },
    {
      name: 'PNG, 1600 to 640 wide JPEG',
      query: 'w=640',
      samples: remade(large, (image) => image.resize(1600).png({ adaptiveFiltering: true })),
    },
    {
      name: 'RGBA PNG, 2048 to 720 wide PNG',
      query: 'w=720&c=png',
      samples: async () => [...drawn, ...(await withAlpha())].slice(0, SAMPLES_EACH),
    },
  ];
}
