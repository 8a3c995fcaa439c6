import type { Codec } from '../../codecs/codec.ts';
import { BLOCK_NAMES, type Density, type Embedded } from '../../metadata/blocks.ts';
import { carryMetadata } from '../../metadata/carry.ts';
import { exifForDensity } from '../../metadata/density.ts';
import { wantsProfile } from '../plan/profile.ts';
import { keepsPanorama } from '../plan/projection.ts';
import type { Job } from '../stage.ts';

export const exifForDpi = ({ writer }: Codec, dpi?: Density): Buffer | undefined =>
  dpi && writer?.densityInExif ? exifForDensity(dpi) : undefined;

/** Gives the function that adds the job's metadata to a finished file. */
export function metadataWriter({ options, source, plan, gainMap }: Job): (file: Uint8Array) => Embedded {
  const asked = wantsProfile(options);
  const hasProfile = !!(source.blocks.icc ?? source.blocks.profileApplied);
  // With no profile the colours pass untouched, and what EXIF says of them stays true.
  const untouched = !hasProfile && !['cmyk', 'lab'].includes(source.header.colourModel);
  const { blocks: carried, dropped } = carryMetadata(source.blocks, {
    mode: options.keepsCopyright ? 'copyright' : options.metadata,
    keepPanorama: keepsPanorama(options),
    keepProfile: plan.profile.kept || ((asked || options.metadata !== 'none') && untouched),
    geometry: plan.geometry,
    density: plan.density,
  });
  const blocks = { ...carried, exif: carried.exif ?? exifForDpi(plan.format, options.dpi) };
  const names = BLOCK_NAMES.filter((name) => blocks[name]);
  const converted = asked && hasProfile && !plan.profile.kept ? ['icc' as const] : [];
  const lost = source.gainMap && !gainMap ? ['gainmap' as const] : [];
  const { writer } = plan.format;
  const embed = gainMap ? writer.embedWithGainMap?.(gainMap) : names.length > 0 ? writer.embed : undefined;
  return (file) => {
    const embedded = embed?.(file, blocks) ?? { bytes: file, dropped: names };
    return {
      bytes: embedded.bytes,
      dropped: [...new Set([...dropped, ...embedded.dropped, ...converted, ...lost])],
    };
  };
}
