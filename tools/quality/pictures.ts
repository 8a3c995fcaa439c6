import sharp from 'sharp';
import { createRaster, type Raster, type Size } from '../../src/base/raster.ts';
import { reduceDepth } from '../../src/operations/reduce-depth.ts';
import { resample } from '../../src/resample/resample.ts';
import { type Resizer, withSharp, withTruesize } from './resizers.ts';

/** A 16-bit grey raster. `tone` goes from 0 to 1, and is asked about pixel centres. */
function drawn(size: Size, tone: (x: number, y: number) => number): Raster {
  const raster = createRaster(size, 1, 'uint16');
  for (let i = 0; i < raster.data.length; i++) {
    raster.data[i] = Math.round(65535 * tone((i % size.width) + 0.5, Math.floor(i / size.width) + 0.5));
  }
  return raster;
}

const scaled = ({ width, height }: Size, factor: number): Size => ({
  width: width * factor,
  height: height * factor,
});

const toBytes = (raster: Raster) => reduceDepth(raster, { type: 'uint8', bits: 8, dither: 'none' });

const png = ({ data, width, height }: Raster) =>
  sharp(data, { raw: { width, height, channels: 1 } })
    .toColourspace('b-w')
    .png({ compressionLevel: 9, adaptiveFiltering: true })
    .toBuffer();

/** Rings that get finer outward. Only the middle quarter is coarse enough for the output to hold. */
async function zonePlate(resize: Resizer): Promise<Raster> {
  const [size, ratio] = [{ width: 180, height: 180 }, 6];
  const radius = (size.width * ratio) / 2;
  const chirp = (4 * Math.PI) / (2 * ratio * radius);
  const rings = (x: number, y: number) =>
    0.5 + 0.45 * Math.cos(chirp * ((x - radius) ** 2 + (y - radius) ** 2));
  return resize(toBytes(drawn(scaled(size, ratio), rings)), size);
}

/** A 360° view of hills behind a picket fence, reduced, then magnified where its two ends meet. */
function seam(edge: 'none' | 'wrap'): Raster {
  const [size, ratio] = [{ width: 240, height: 30 }, 8];
  const source = scaled(size, ratio);
  const scene = drawn(source, (x, y) => {
    if (y > 150) return x % 10 < 5 ? 0.95 : 0.1;
    const ridge = 85 + 50 * Math.sin((2 * Math.PI * x) / 240);
    return y < ridge ? 0.85 : 0.25;
  });
  const reduced = resample(scene, size, { edges: { x: edge } });
  const view = { width: 48, height: size.height };
  const turned = resample(reduced, size, { edges: { x: 'wrap' }, shift: { x: view.width / 2 } });
  return resample({ ...turned, ...view }, scaled(view, 6), { kernel: 'nearest' });
}

/** Stripes of one-pixel checkerboard between stripes of the flat grey that gives off the same light. */
function checkerboard(linear: boolean): Raster {
  const size = { width: 280, height: 60 };
  const board = drawn(scaled(size, 2), (x, y) => (Math.floor(x / 80) % 2 ? (x + y) % 2 : 188 / 255));
  return resample(board, size, { linear });
}

function ramp(dither: 'none' | 'fs'): Raster {
  const size = { width: 280, height: 60 };
  return reduceDepth(
    drawn(size, (x) => x / size.width),
    { type: 'uint8', bits: 3, dither },
  );
}

/** PNG files, by name. */
export async function pictures(): Promise<Record<string, Buffer>> {
  const rasters = {
    'zone-sharp': await zonePlate(withSharp('lanczos3')),
    'zone-lanczos3': await zonePlate(withTruesize('lanczos3')),
    'zone-fine': await zonePlate(withTruesize('fine')),
    'zone-gaussian': await zonePlate(withTruesize('gaussian')),
    'seam-none': seam('none'),
    'seam-wrap': seam('wrap'),
    'light-encoded': checkerboard(false),
    'light-linear': checkerboard(true),
    'ramp-none': ramp('none'),
    'ramp-fs': ramp('fs'),
  };
  const files: Record<string, Buffer> = {};
  for (const [name, raster] of Object.entries(rasters)) files[`${name}.png`] = await png(toBytes(raster));
  return files;
}
