import { invalidParameter } from '../base/errors.ts';
import { LAYOUTS, type Layout } from '../base/layout.ts';
import { areaOf, bytesPerSample, createRaster, type Raster, type Size } from '../base/raster.ts';
import { png } from '../codecs/png/index.ts';
import type { Writer } from '../codecs/writer.ts';
import { srgbToLight } from '../colour/light.ts';
import { type Fill, indexedPixel, repeated } from '../operations/canvas.ts';
import { channelsWith, pixelOf } from '../operations/convert.ts';
import { flatten } from '../operations/flatten.ts';
import type { Step } from '../operations/operation.ts';
import { fromPalette } from '../operations/to-palette.ts';
import type { Options } from '../options/options.ts';
import { exifForDpi } from './encode/metadata.ts';
import { encodeAtQuality } from './encode/quality.ts';
import { inLayout } from './finish/layout.ts';
import type { Host } from './host.ts';
import { startJob } from './host.ts';
import { checkOutputPixels, type Limits } from './limits.ts';
import { paletteLayout, storesPalettes } from './plan/colours.ts';
import { encodingCost } from './plan/cost.ts';
import { chooseFormat } from './plan/format.ts';
import { chooseLayout, keepsAlpha } from './plan/layout.ts';
import { encoderBytes, OUTPUT_COPIES } from './plan/memory.ts';
import type { EncodedImage } from './result.ts';
import { resultOf } from './result.ts';
import { run } from './run/run.ts';
import { framesInMemory } from './source/frames.ts';

export interface CanvasRequest {
  readonly size: Size;
  readonly fill: Fill;
  /** The format and its settings. */
  readonly options: Options;
  readonly limits: Limits;
}

/** The bits that index the fill's palette: those asked for, or else the fewest that its length needs. */
function indexBitsOf({ palette, index }: Fill, { bits }: Options): number | undefined {
  if (bits === undefined && palette) return [1, 4, 8].find((each) => 2 ** each >= palette.length);
  if (bits === undefined) return index === undefined ? undefined : 8;
  if (bits > 8 && index !== undefined) throw invalidParameter(`index needs bits of 1, 4 or 8, not ${bits}.`);
  return bits <= 8 ? bits : undefined;
}

/** The one pixel that fills the canvas, as the writer takes it. */
function pixelFor(
  fill: Fill,
  bits: number | undefined,
  layout: Layout,
  writer: Writer,
  { background }: Options,
): Raster {
  const { channels, type, indexBits } = LAYOUTS[layout];
  const shown = (raster: Raster) => (keepsAlpha(layout, writer) ? raster : flatten(raster, background));
  if (!indexBits && bits && (fill.palette || fill.index !== undefined)) {
    return inLayout(shown(fromPalette(indexedPixel(bits, fill))), layout, 'none');
  }
  if (!fill.color)
    return indexBits
      ? indexedPixel(bits ?? indexBits, fill)
      : createRaster({ width: 1, height: 1 }, channels, type);
  const pixel = shown(pixelOf(fill.color, 4, type));
  if (!indexBits) return inLayout(pixel, layout, 'none');
  const [red, green, blue, alpha = 255] = pixel.data;
  return indexedPixel(bits ?? indexBits, { ...fill, color: [red, green, blue, alpha] });
}

export async function makeCanvas(
  { size, fill, options, limits }: CanvasRequest,
  host: Host,
): Promise<EncodedImage> {
  checkOutputPixels('canvas', size, 1, limits);
  const content = {
    channels: fill.color ? channelsWith(3, fill.color) : 3,
    type: fill.color?.some((level) => !Number.isInteger(level)) ? 'uint16' : 'uint8',
  } as const;
  const format = chooseFormat(options, png, { size, content, animated: false });
  const { writer } = format;
  const bits = indexBitsOf(fill, options);
  const indexed =
    bits && options.bits === undefined && storesPalettes(writer) && paletteLayout(writer, 2 ** bits);
  const layout = indexed || chooseLayout(writer, options, content);
  const colour = pixelFor(fill, bits, layout, writer, options);
  const pixel = writer.linearLight ? srgbToLight(colour) : colour;
  const { channels, type } = LAYOUTS[layout];
  const filling: Step = { access: 'frame', run: (one) => repeated(one, size) };
  const work = {
    branches: [{ steps: [filling] }],
    costs: [encodingCost(format, options, size)],
    memory:
      areaOf(size) * channels * bytesPerSample(type) * OUTPUT_COPIES + encoderBytes(format, options, size),
  };
  const job = startJob(host, limits);
  const { pictures } = await run(work, framesInMemory(pixel), job);
  const exif = exifForDpi(format, options.dpi);
  const withMetadata = (file: Uint8Array) => ({
    bytes: (exif && writer.embed?.(file, { exif }).bytes) ?? file,
    dropped: [],
  });
  const encoding = { format, layout, options, density: options.dpi, withMetadata };
  const file = await job.watch.time('encode', () => encodeAtQuality({ ...encoding, picture: pictures[0] }));
  return resultOf(file, size, job.watch);
}
