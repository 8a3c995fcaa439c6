import type { Codec } from '../../codecs/codec.ts';
import { BLOCK_NAMES, type Density, type Embedded } from '../../metadata/blocks.ts';
import { carryMetadata } from '../../metadata/carry.ts';
import { withCredits } from '../../metadata/credits.ts';
import { exifForDensity } from '../../metadata/density.ts';
import type { Writable } from '../plan/format.ts';
import { wantsProfile } from '../plan/profile.ts';
import { keepsPanorama } from '../plan/projection.ts';
import type { Rendered } from './rendered.ts';

export const exifForDpi = ({ writer }: Codec, dpi?: Density): Buffer | undefined =>
  dpi && writer?.densityInExif ? exifForDensity(dpi) : undefined;

/** The profile that the output's pixels are in, if the output carries it. */
export const carriedProfile = ({ plan, facts }: Rendered): Uint8Array | undefined =>
  plan.profile.convertTo ?? (plan.profile.kept && !plan.tones ? facts.blocks.icc : undefined);

/** Gives the function that adds the metadata to a finished file of that format. */
export function metadataWriter(rendered: Rendered, format: Writable): (file: Uint8Array) => Embedded {
  const { plan, facts, gainMap } = rendered;
  const { options } = plan;
  // Once its tones have been converted, the picture has nothing more to do with the source's profile.
  const source = plan.tones ? { ...facts.blocks, icc: undefined } : facts.blocks;
  const asked = wantsProfile(options);
  const hasProfile = !!(source.icc ?? source.profileApplied);
  const { convertTo } = plan.profile;
  const keepsProfile = !convertTo && carriedProfile(rendered) !== undefined;
  // With no profile the colours are not converted, so what EXIF says of them stays true.
  const keepsColours = !hasProfile && !['cmyk', 'lab'].includes(facts.header.colourModel);
  const changes = {
    keepProfile: keepsProfile || (!convertTo && (asked || options.metadata !== 'none') && keepsColours),
    hasNewProfile: convertTo !== undefined,
    geometry: plan.scene.geometry,
    density: plan.density,
  };
  const { blocks: carried, dropped } = carryMetadata(source, {
    ...changes,
    mode: options.keepsCopyright ? 'copyright' : options.metadata,
    keepPanorama: keepsPanorama(options),
  });
  const {
    exif = exifForDpi(format, options.dpi),
    icc = convertTo,
    ...rest
  } = withCredits(carried, options, changes);
  const blocks = { ...rest, exif, icc };
  const names = BLOCK_NAMES.filter((name) => blocks[name]);
  const converted =
    asked && (!options.colorspace || plan.profile.warning) && hasProfile && !keepsProfile
      ? ['icc' as const]
      : [];
  const lost = facts.gainMap && !gainMap ? ['gainmap' as const] : [];
  const { writer } = format;
  const embed = gainMap ? writer.embedWithGainMap?.(gainMap) : names.length > 0 ? writer.embed : undefined;
  return (file) => {
    const embedded = embed?.(file, blocks) ?? { bytes: file, dropped: names };
    return {
      bytes: embedded.bytes,
      dropped: [...new Set([...dropped, ...embedded.dropped, ...converted, ...lost])],
    };
  };
}
