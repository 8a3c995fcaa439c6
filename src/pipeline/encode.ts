import { TruesizeError } from '../base/errors.ts';
import type { Raster } from '../base/raster.ts';
import type { Codec } from '../codecs/codec.ts';
import { BLOCK_NAMES, type Density, type Embedded } from '../metadata/blocks.ts';
import { carryMetadata } from '../metadata/carry.ts';
import { exifForDensity } from '../metadata/density.ts';
import type { Job } from './stage.ts';

export const exifForDpi = ({ writer }: Codec, dpi?: Density): Buffer | undefined =>
  dpi && writer?.densityInExif ? exifForDensity(dpi) : undefined;

/** Gives the function that adds the job's metadata to a finished file. */
function metadataWriter({ options, source, plan }: Job): (file: Uint8Array) => Embedded {
  const asked = options.metadata !== 'none';
  const { icc } = source.blocks;
  // With no profile the colours pass untouched, and a camera's note that they are Adobe RGB stays true.
  const untouched = !icc && !['cmyk', 'lab'].includes(source.header.colourModel);
  const { blocks: carried, dropped } = carryMetadata(source.blocks, {
    mode: options.metadata,
    keepPanorama: options.panorama !== undefined,
    keepProfile: plan.profile.kept || (asked && untouched),
    geometry: plan.geometry,
    density: plan.density,
  });
  const blocks = { ...carried, exif: carried.exif ?? exifForDpi(plan.format, options.dpi) };
  const names = BLOCK_NAMES.filter((name) => blocks[name]);
  const converted = asked && icc && !plan.profile.kept ? ['icc' as const] : [];
  return (file) => {
    const embedded = (names.length > 0 && plan.format.writer.embed?.(file, blocks)) || {
      bytes: file,
      dropped: names,
    };
    return { bytes: embedded.bytes, dropped: [...new Set([...dropped, ...embedded.dropped, ...converted])] };
  };
}

/** Bisects, taking size to grow with quality. If nothing fits, it gives the file of the least quality. */
async function bestThatFits(
  encodeAt: (quality: number) => Promise<Embedded>,
  [least, most]: readonly [number, number],
  maxBytes: number,
): Promise<Embedded> {
  const fits = ({ bytes }: Embedded) => bytes.length <= maxBytes;
  let best = await encodeAt(most);
  if (fits(best)) return best;
  for (let [low, high] = [least, most - 1]; low <= high; ) {
    const quality = Math.ceil((low + high) / 2);
    const file = await encodeAt(quality);
    if (fits(file) || !fits(best)) best = file;
    if (fits(file)) low = quality + 1;
    else high = quality - 1;
  }
  return best;
}

export async function encode(job: Job, frames: readonly Raster[]): Promise<Embedded> {
  const { quality, maxBytes, leastQuality, progressive, lossless, subsampling } = job.options;
  const { format, layout, animation, density } = job.plan;
  const withMetadata = metadataWriter(job);
  const settings = { layout, animation, density, progressive, lossless, subsampling };
  const encodeAt = async (quality: number) =>
    withMetadata(await format.writer.encode(frames, { ...settings, quality }));
  if (maxBytes === undefined) return encodeAt(quality);

  const least = format.writer.lossy ? Math.min(quality, leastQuality ?? 1) : quality;
  const file = await bestThatFits(encodeAt, [least, quality], maxBytes);
  if (file.bytes.length <= maxBytes || leastQuality) return file;
  const why = least === quality ? 'and has no quality to lower' : 'at the lowest quality';
  throw new TruesizeError(
    'max_bytes_unreachable',
    `The image does not fit in maxBytes=${maxBytes}: it takes ${file.bytes.length} bytes ${why}. Ask for a smaller size.`,
  );
}
