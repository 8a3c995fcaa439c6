import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import sharp, { type Metadata } from 'sharp';

export interface Sample {
  readonly name: string;
  readonly bytes: Buffer;
}

/** Noise at several scales, which codecs treat much as they do a photograph. */
export async function scenery(width: number, height: number, channels: 3 | 4): Promise<Buffer> {
  const layer = (coarseness: number, sigma: number) => {
    const size = { width: Math.ceil(width / coarseness), height: Math.ceil(height / coarseness) };
    const data = Buffer.alloc(size.width * size.height * channels);
    for (let i = 0, state = coarseness; i < data.length; i++) {
      state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
      data[i] = 128 + sigma * (state / 2 ** 31 - 1);
    }
    return sharp(data, { raw: { ...size, channels } })
      .resize(width, height, { fit: 'fill' })
      .raw()
      .toBuffer();
  };
  const [broad, middle, fine] = await Promise.all([layer(160, 70), layer(20, 16), layer(4, 6)]);
  for (let i = 0; i < broad.length; i++) broad[i] += middle[i] + fine[i] - 256;
  return broad;
}

export async function madeSample(width: number, height: number, format: 'jpeg' | 'png'): Promise<Sample> {
  const channels = format === 'png' ? 4 : 3;
  const image = sharp(await scenery(width, height, channels), {
    raw: { width, height, channels },
    limitInputPixels: false,
  });
  return {
    name: 'generated',
    bytes: await (format === 'png' ? image.png() : image.jpeg({ quality: 90 })).toBuffer(),
  };
}

async function find(
  folder: string | undefined,
  suits: (facts: Metadata) => boolean,
): Promise<Sample | undefined> {
  const names = folder ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : [];
  for (const name of names.filter((path) => /\.(jpe?g|png)$/i.test(path)).sort()) {
    const path = join(folder ?? '', name);
    if (
      await sharp(path)
        .metadata()
        .then(suits, () => false)
    )
      return { name: basename(path), bytes: readFileSync(path) };
  }
  return undefined;
}

/** The first file in the folder of each kind that the table names, or a generated one where it has none. */
export async function samplesFrom(folder?: string) {
  const sized = (facts: Metadata, width: number, height: number) =>
    facts.width === width && facts.height === height;
  const photo =
    (await find(folder, (facts) => facts.format === 'jpeg' && sized(facts, 2725, 2225))) ??
    (await madeSample(2725, 2225, 'jpeg'));
  const camera =
    (await find(
      folder,
      ({ format, width, height }) => format === 'jpeg' && Math.round((width * height) / 1e6) === 12,
    )) ?? (await madeSample(4288, 2848, 'jpeg'));
  const rgba =
    (await find(folder, (facts) => facts.hasAlpha && sized(facts, 2048, 1536))) ??
    (await madeSample(2048, 1536, 'png'));
  const p3 = {
    name: photo.name,
    bytes: await sharp(photo.bytes).withIccProfile('p3').jpeg({ quality: 90 }).toBuffer(),
  };
  return { photo, camera, rgba, p3 };
}
