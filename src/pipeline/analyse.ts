import { invalidParameter } from '../base/errors.ts';
import { isOpaque } from '../base/opacity.ts';
import { turnForOrientation } from '../base/orientation.ts';
import { type Colour, hasAlpha, maxSample, type Raster, type Size } from '../base/raster.ts';
import type { Header } from '../codecs/reader.ts';
import type { Point } from '../operations/angle.ts';
import { withChannels } from '../operations/convert.ts';
import { type Statistics, statisticsOf } from '../operations/statistics.ts';
import { hexOf } from '../options/colour.ts';
import { type FoundFace, listFaces } from './face-search.ts';
import type { Host } from './host.ts';
import { startJob } from './host.ts';
import type { Limits } from './limits.ts';
import { checkPagePixels } from './limits.ts';
import { type Placeholders, placeholdersOf } from './placeholders.ts';
import { decodedBytes } from './plan/memory.ts';
import { rastersOf, run } from './run/run.ts';
import { decodeFrames } from './source/decode.ts';
import type { Input, OpenOptions } from './source/open.ts';
import { displayedSize, withFile } from './source/open.ts';

export interface AnalyseRequest extends OpenOptions {
  readonly image: Input;
  /** In displayed pixels. */
  readonly points?: readonly Point[];
  readonly faces?: boolean;
  readonly limits: Limits;
}

/** Samples from 0 to `sampleMax`, and the same colour at 8 bits. */
interface Sampled {
  readonly red: number;
  readonly green: number;
  readonly blue: number;
  readonly alpha: number;
  readonly color: string;
}

export const COLOUR_TYPES = ['grey', 'grey-alpha', 'rgb', 'rgba', 'palette', 'cmyk', 'lab'] as const;

export interface Analysis extends Size, Placeholders {
  readonly format: string;
  readonly colorType: (typeof COLOUR_TYPES)[number];
  readonly bitsPerPixel: number;
  readonly sampleMax: number;
  readonly hasAlpha: boolean;
  readonly transparent: boolean;
  readonly grey: boolean;
  readonly palette: readonly string[] | null;
  readonly mean: Sampled;
  readonly points: readonly (Point & Sampled & { readonly index: number | null })[];
  readonly histogram: Statistics['histogram'];
  /** Present where they were asked for. */
  readonly faces?: readonly FoundFace[];
}

const colourTypeOf = ({ colourModel, channels }: Header): Analysis['colorType'] =>
  colourModel === 'grey' || colourModel === 'rgb' ? COLOUR_TYPES[channels - 1] : colourModel;

/** The position in the stored raster, counted in pixels, of the one that is displayed at a point. */
function storedPixel(header: Header, { x, y }: Point): number {
  const { width, height } = displayedSize(header);
  if (x >= width || y >= height) {
    throw invalidParameter(
      `at must lie in the image, from 0,0 to ${width - 1},${height - 1}, not at ${x},${y}.`,
    );
  }
  const { transpose, flipX, flipY } = turnForOrientation(header.orientation);
  const [across, down] = [flipX ? width - 1 - x : x, flipY ? height - 1 - y : y];
  return transpose ? across * header.width + down : down * header.width + across;
}

const rgbaAt = ({ data, channels }: Raster, pixel: number): number[] => [
  ...withChannels(
    { width: 1, height: 1, channels, data: data.subarray(pixel * channels, (pixel + 1) * channels) },
    4,
  ).data,
];

function sampled(samples: readonly number[], white: number): Sampled {
  const [red, green, blue, alpha] = samples.map((sample) => Number(sample.toPrecision(7)));
  const level = (sample: number) => Math.round(255 * Math.min(1, Math.max(0, sample / white || 0)));
  return { red, green, blue, alpha, color: hexOf([level(red), level(green), level(blue), level(alpha)]) };
}

/** A pixel's index, or null if its colour is not in the palette. That happens where an earlier frame shows through. */
function indexOf(colour: readonly number[], stored: number, palette: readonly Colour[]): number | null {
  const shows = (entry?: Colour) =>
    entry !== undefined &&
    (colour[3] === 0 ? entry[3] === 0 : entry.every((sample, c) => sample === colour[c]));
  const index = shows(palette[stored]) ? stored : palette.findIndex(shows);
  return index < 0 ? null : index;
}

/** Everything but the placeholders and the faces describes the samples as stored, in the file's own profile. */
export function analyseImage(request: AnalyseRequest, host: Host): Promise<Analysis> {
  const { points = [], limits } = request;
  return withFile(request.image, request, async ({ codec, image }) => {
    const { header } = image;
    checkPagePixels(header, limits, request.page);
    const pixels = points.map((point) => storedPixel(header, point));
    const palette = image.palette?.() ?? [];
    const needsIndices = palette.length > 0 && points.length > 0;
    const memory = decodedBytes(header) + (needsIndices ? decodedBytes({ ...header, channels: 4 }) : 0);
    const work = { branches: [{ steps: [] }], costs: [], memory };
    const job = startJob(host, limits);
    const { pictures } = await run(work, decodeFrames(image, { name: 'frames' }, false, job), job);
    const [raster] = rastersOf(pictures[0]);
    const indices = needsIndices ? await image.decode({ indices: true }) : undefined;
    const white = maxSample(raster.data);
    const { histogram, mean, neutral } = statisticsOf(raster);
    return {
      format: codec.name,
      ...displayedSize(header),
      colorType: colourTypeOf(header),
      bitsPerPixel: header.bitsPerPixel,
      sampleMax: white,
      hasAlpha: hasAlpha(header.channels),
      transparent: !isOpaque(raster),
      grey: neutral,
      palette: palette.length > 0 ? palette.map(hexOf) : null,
      mean: sampled(mean, white),
      points: points.map((point, i) => {
        const colour = rgbaAt(raster, pixels[i]);
        const index = indices ? indexOf(colour, rgbaAt(indices, pixels[i])[0], palette) : null;
        return { ...point, ...sampled(colour, white), index };
      }),
      ...(await placeholdersOf({ kind: 'raster', raster }, image, host)),
      histogram,
      ...(request.faces && { faces: await listFaces(raster, image, host) }),
    };
  });
}
