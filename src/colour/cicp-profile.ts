import { srgbToLinear } from '../resample/srgb.ts';
import { type Chromaticities, D65, SRGB_CHROMATICITIES } from './primaries.ts';
import { writeProfile } from './write-profile.ts';

// HEIC, AVIF and PNG may name their colours by the code points of ITU-T H.273 instead of carrying a profile.

interface Primaries {
  readonly name: string;
  readonly chromaticities: Chromaticities;
}

const ILLUMINANT_C = [0.31, 0.316];

const primaries = (name: string, xy: readonly number[], white = D65): Primaries => ({
  name,
  chromaticities: [...xy, ...white],
});

const P3 = [0.68, 0.32, 0.265, 0.69, 0.15, 0.06];
const SRGB = { name: 'Rec. 709', chromaticities: SRGB_CHROMATICITIES };
const SMPTE_170 = primaries('SMPTE 170M', [0.63, 0.34, 0.31, 0.595, 0.155, 0.07]);

const PRIMARIES: Record<number, Primaries | undefined> = {
  4: primaries('BT.470 M', [0.67, 0.33, 0.21, 0.71, 0.14, 0.08], ILLUMINANT_C),
  5: primaries('BT.470 BG', [0.64, 0.33, 0.29, 0.6, 0.15, 0.06]),
  6: SMPTE_170,
  7: SMPTE_170,
  9: primaries('Rec. 2020', [0.708, 0.292, 0.17, 0.797, 0.131, 0.046]),
  11: primaries('DCI P3', P3, [0.314, 0.351]),
  12: primaries('Display P3', P3),
};

/** BT.2408's level for diffuse white. */
const HDR_WHITE_NITS = 203;

/** A profile cannot go above white, so light above half of diffuse white is smoothly compressed to fit. */
function fitHighlights(nits: number): number {
  const light = nits / HDR_WHITE_NITS;
  return light <= 0.5 ? light : 1 - 0.25 / light;
}

/** SMPTE ST 2084. */
function pqToNits(v: number): number {
  const power = v ** (1 / 78.84375);
  return 10_000 * (Math.max(power - 0.8359375, 0) / (18.8515625 - 18.6875 * power)) ** (1 / 0.1593017578125);
}

/** BT.2100's hybrid log-gamma on a display of 1,000 nits, with the system gamma applied to each channel. */
function hlgToNits(v: number): number {
  const scene = v <= 0.5 ? (v * v) / 3 : (Math.exp((v - 0.55991073) / 0.17883277) + 0.28466892) / 12;
  return 1000 * scene ** 1.2;
}

/** The camera curves of video are absent on purpose: like browsers, truesize shows those as sRGB. */
const TRANSFERS: Record<number, { name: string; toLinear(v: number): number } | undefined> = {
  4: { name: 'gamma 2.2', toLinear: (v) => v ** 2.2 },
  5: { name: 'gamma 2.8', toLinear: (v) => v ** 2.8 },
  8: { name: 'linear', toLinear: (v) => v },
  16: { name: 'PQ', toLinear: (v) => fitHighlights(pqToNits(v)) },
  18: { name: 'HLG', toLinear: (v) => fitHighlights(hlgToNits(v)) },
};

/** An ICC profile for these code points. None where they mean sRGB, or are unspecified. */
export function profileForCicp(
  primariesCode: number,
  transferCode: number,
  grey = false,
): Uint8Array | undefined {
  const gamut = grey ? undefined : PRIMARIES[primariesCode];
  const transfer = TRANSFERS[transferCode];
  if (!gamut && !transfer) return undefined;
  const { name, chromaticities } = gamut ?? SRGB;
  const title = [grey ? 'Grey' : name, transfer?.name].filter(Boolean).join(', ');
  return writeProfile(title, transfer?.toLinear ?? srgbToLinear, grey ? undefined : chromaticities);
}
