import { srgbToLinear } from '../resample/srgb.ts';
import type { Curve } from './matrix-transform.ts';
import {
  ADOBE_CHROMATICITIES,
  P3_CHROMATICITIES,
  REC_2020_CHROMATICITIES,
  SRGB_CHROMATICITIES,
} from './primaries.ts';
import { writeProfile } from './write-profile.ts';

/** The inverse of the coding that BT.2020 shares with BT.709. */
const rec2020ToLinear: Curve = (v) => (v < 0.081 ? v / 4.5 : ((v + 0.099) / 1.099) ** (1 / 0.45));

const SPACES = {
  srgb: ['sRGB', srgbToLinear, SRGB_CHROMATICITIES],
  p3: ['Display P3', srgbToLinear, P3_CHROMATICITIES],
  'adobe-rgb': ['Compatible with Adobe RGB (1998)', 563 / 256, ADOBE_CHROMATICITIES],
  rec2020: ['Rec. 2020', rec2020ToLinear, REC_2020_CHROMATICITIES],
} satisfies Record<string, Parameters<typeof writeProfile>>;

export type SpaceName = keyof typeof SPACES;

export const SPACE_NAMES = Object.keys(SPACES) as SpaceName[];

/** Whether a value of `colorspace` names a space that needs a profile. */
export const isWideSpace = (name?: SpaceName | 'source'): name is Exclude<SpaceName, 'srgb'> =>
  name !== undefined && name !== 'srgb' && name !== 'source';

const profiles = new Map<SpaceName, Uint8Array>();

export function profileOfSpace(name: SpaceName): Uint8Array {
  const [title, curve, chromaticities] = SPACES[name];
  const profile = profiles.get(name) ?? writeProfile(title, curve, chromaticities);
  profiles.set(name, profile);
  return profile;
}
