import { LAYOUTS, type Layout } from '../../../src/base/layout.ts';
import type { Raster } from '../../../src/base/raster.ts';
import type { Codec } from '../../../src/codecs/codec.ts';
import { greyRamp } from '../../../src/operations/grey-ramp.ts';
import { painted } from '../../../test/support/images.ts';
import { BLOCKS } from './metadata.ts';

/** Varied on the left and flat on the right, so that run-length coding has both kinds of run. */
export function sample(layout: Layout, phase = 0): Raster {
  const { channels, type, indexBits } = LAYOUTS[layout];
  const paint = (x: number, y: number, c: number) =>
    x < 12 ? ((x * 5 + y * 3 + c * 7 + phase) % 16) / 15 : 1;
  if (!indexBits) return painted(24, 12, channels, type, paint);
  const indices = painted(24, 12, 1, type, (x, y) => (paint(x, y, 0) * (2 ** indexBits - 1)) / 255);
  return { ...indices, palette: greyRamp(indexBits) };
}

/** A file in each of a writer's layouts, one with every kind of metadata, and an animation. */
export async function writtenBy({ writer }: Codec): Promise<Uint8Array[]> {
  if (!writer) return [];
  const layouts = [...new Set([...Object.values(writer.bits), ...(writer.greys ?? [])])];
  const settings = { quality: 60, density: { x: 300, y: 72 } };
  const files = await Promise.all(
    layouts.map((layout, i) =>
      writer.encode(sample(layout), { ...settings, layout, progressive: i % 2 === 1 }),
    ),
  );
  if (writer.embed) files.push(writer.embed(files[0], BLOCKS).bytes);
  if (writer.encodeFrames) {
    const [layout, animation] = [layouts[0], { delays: [40, 70, 100], loop: 2 }];
    const frames = animation.delays.map((phase) => sample(layout, phase));
    files.push(await writer.encodeFrames({ kind: 'frames', frames, animation }, { ...settings, layout }));
  }
  return files;
}
