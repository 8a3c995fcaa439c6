import sharp from 'sharp';
import type { Size } from '../../src/base/raster.ts';
import { decibels, LEAKS_FROM } from './measure.ts';

/** Reduces a grey JPEG file to 8-bit grey samples. */
export type FileResizer = (file: Buffer, size: Size) => Promise<Uint8Array>;

const [LENGTH, WAVES, GREY, SWING] = [1536, 40, 128, 100];

/** In output pixels. Each wave has a band of rows to itself, whose middle sees no other band and no edge. */
const [BAND, MARGIN] = [8, 4];

/** The `alias` figure of a resizer together with its JPEG decoder. */
export async function jpegAlias(resize: FileResizer, reduction: number): Promise<number> {
  const width = Math.floor(LENGTH / reduction);
  const scale = LENGTH / width;
  const bandRows = BAND * Math.ceil(scale);
  const [lowest, highest] = [LEAKS_FROM.alias, scale - 0.03];
  const source = Buffer.alloc(LENGTH * bandRows * WAVES);
  for (let wave = 0; wave < WAVES; wave++) {
    const step = (Math.PI * lowest * (highest / lowest) ** (wave / (WAVES - 1))) / scale;
    const row = Uint8Array.from({ length: LENGTH }, (_, x) =>
      Math.round(GREY + SWING * Math.sin(step * x + 0.7)),
    );
    source.fill(row, wave * bandRows * LENGTH, (wave + 1) * bandRows * LENGTH);
  }
  const file = await sharp(source, { raw: { width: LENGTH, height: bandRows * WAVES, channels: 1 } })
    .toColourspace('b-w')
    .jpeg({ quality: 100 })
    .toBuffer();
  const data = await resize(file, { width, height: BAND * WAVES });
  const leaks = Array.from({ length: WAVES }, (_, wave) => {
    const start = (BAND * wave + BAND / 2) * width;
    const row = [...data.subarray(start + MARGIN, start + width - MARGIN)];
    return Math.sqrt((2 * row.reduce((sum, level) => sum + (level - GREY) ** 2, 0)) / row.length) / SWING;
  });
  return decibels(Math.max(...leaks));
}
