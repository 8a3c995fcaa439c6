import { TruesizeError } from '../base/errors.ts';
import type { Raster } from '../base/raster.ts';
import { BLOCK_NAMES, type Embedded } from '../metadata/blocks.ts';
import { carryMetadata } from '../metadata/carry.ts';
import type { Job } from './stage.ts';

/** Gives the function that adds the job's metadata to a finished file. */
function metadataWriter({ options, source, plan }: Job): (file: Uint8Array) => Embedded {
  const asked = options.metadata !== 'none';
  const { icc } = source.blocks;
  // With no profile the colours pass untouched, and a camera's note that they are Adobe RGB stays true.
  const untouched = !icc && !['cmyk', 'lab'].includes(source.header.colourModel);
  const { blocks, dropped } = carryMetadata(source.blocks, {
    mode: options.metadata,
    keepPanorama: options.panorama !== undefined,
    keepProfile: plan.profile.kept || (asked && untouched),
    geometry: plan.geometry,
    density: plan.density,
  });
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

/** Bisects, taking size to grow with quality. */
async function bestThatFits(
  encodeAt: (quality: number) => Promise<Embedded>,
  [least, most]: readonly [number, number],
  maxBytes: number,
): Promise<Embedded> {
  let best: Embedded | undefined;
  let smallest = Infinity;
  for (let [low, high, quality] = [least, most, most]; low <= high; quality = Math.ceil((low + high) / 2)) {
    const file = await encodeAt(quality);
    smallest = Math.min(smallest, file.bytes.length);
    if (file.bytes.length <= maxBytes) [best, low] = [file, quality + 1];
    else high = quality - 1;
  }
  if (best) return best;
  const why = least === most ? 'and has no quality to lower' : 'at the lowest quality';
  throw new TruesizeError(
    'max_bytes_unreachable',
    `The image does not fit in maxBytes=${maxBytes}: it takes ${smallest} bytes ${why}. Ask for a smaller size.`,
  );
}

export function encode(job: Job, frames: readonly Raster[]): Promise<Embedded> {
  const { quality, maxBytes, progressive, lossless, subsampling } = job.options;
  const { format, layout, animation, density } = job.plan;
  const withMetadata = metadataWriter(job);
  const settings = { layout, animation, density, progressive, lossless, subsampling };
  const encodeAt = async (quality: number) =>
    withMetadata(await format.writer.encode(frames, { ...settings, quality }));
  if (maxBytes === undefined) return encodeAt(quality);
  return bestThatFits(encodeAt, [format.writer.lossy ? 1 : quality, quality], maxBytes);
}
