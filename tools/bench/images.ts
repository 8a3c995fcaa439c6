import sharp from 'sharp';

export interface Sample {
  readonly name: string;
  readonly bytes: Buffer;
}

/** Noise at several scales, which codecs treat much as they do a photograph. */
export async function scenery(width: number, height: number, channels: 3 | 4, seed = 0): Promise<Buffer> {
  const layer = (coarseness: number, sigma: number) => {
    const size = { width: Math.ceil(width / coarseness), height: Math.ceil(height / coarseness) };
    const data = Buffer.alloc(size.width * size.height * channels);
    for (let i = 0, state = coarseness + seed; i < data.length; i++) {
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

export async function madeSample(
  width: number,
  height: number,
  format: 'jpeg' | 'png',
  seed = 0,
): Promise<Sample> {
  const channels = format === 'png' ? 4 : 3;
  const image = sharp(await scenery(width, height, channels, seed), {
    raw: { width, height, channels },
    limitInputPixels: false,
  });
  return {
    name: 'generated',
    bytes: await (format === 'png' ? image.png() : image.jpeg({ quality: 90 })).toBuffer(),
  };
}
