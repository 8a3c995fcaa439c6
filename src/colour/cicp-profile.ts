import { clamp } from '../base/clamp.ts';
import { srgbToLinear } from '../resample/srgb.ts';
import type { Curve, MatrixProfile } from './matrix-transform.ts';
import {
  type Chromaticities,
  colourants,
  D65,
  P3_CHROMATICITIES,
  REC_2020_CHROMATICITIES,
  SRGB_CHROMATICITIES,
} from './primaries.ts';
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

const SRGB = { name: 'Rec. 709', chromaticities: SRGB_CHROMATICITIES };
const SMPTE_170 = primaries('SMPTE 170M', [0.63, 0.34, 0.31, 0.595, 0.155, 0.07]);

const PRIMARIES: Record<number, Primaries | undefined> = {
  4: primaries('BT.470 M', [0.67, 0.33, 0.21, 0.71, 0.14, 0.08], ILLUMINANT_C),
  5: primaries('BT.470 BG', [0.64, 0.33, 0.29, 0.6, 0.15, 0.06]),
  6: SMPTE_170,
  7: SMPTE_170,
  8: primaries('Film', [0.681, 0.319, 0.243, 0.692, 0.145, 0.049], ILLUMINANT_C),
  9: { name: 'Rec. 2020', chromaticities: REC_2020_CHROMATICITIES },
  11: primaries('DCI P3', P3_CHROMATICITIES.slice(0, 6), [0.314, 0.351]),
  12: { name: 'Display P3', chromaticities: P3_CHROMATICITIES },
  22: primaries('EBU 3213', [0.63, 0.34, 0.295, 0.605, 0.155, 0.077]),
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

/** BT.2100's hybrid log-gamma codes the light of the scene, from 0 to 1. */
const hlgToScene: Curve = (v) =>
  v <= 0.5 ? (v * v) / 3 : (Math.exp((v - 0.55991073) / 0.17883277) + 0.28466892) / 12;

/** What a display of 1,000 nits multiplies a scene's light by. Its gamma of 1.2 acts on luminance, and so keeps colours. */
const hlgGain = (luminance: number): number => 1000 * luminance ** 0.2;

function showHlg(light: Float64Array): void {
  const gain = hlgGain(0.2627 * light[0] + 0.678 * light[1] + 0.0593 * light[2]);
  for (let c = 0; c < 3; c++) light[c] = fitHighlights(gain * light[c]);
}

const PQ = 16;
const HLG = 18;

/** The camera curves of video are absent on purpose: like browsers, truesize shows those as sRGB. */
const TRANSFERS: Record<number, { name: string; toLinear: Curve } | undefined> = {
  4: { name: 'gamma 2.2', toLinear: (v) => v ** 2.2 },
  5: { name: 'gamma 2.8', toLinear: (v) => v ** 2.8 },
  8: { name: 'linear', toLinear: (v) => v },
  [PQ]: { name: 'PQ', toLinear: (v) => fitHighlights(pqToNits(v)) },
  // This is exact for greys, which is all that a curve can be.
  [HLG]: { name: 'HLG', toLinear: (v) => fitHighlights(hlgGain(hlgToScene(v)) * hlgToScene(v)) },
};

const SHOWN_AS_SRGB = [1, 6, 7, 11, 12, 13, 14, 15];

export const knowsCicp = (primariesCode: number, transferCode: number): boolean =>
  (primariesCode === 1 || primariesCode in PRIMARIES) &&
  (SHOWN_AS_SRGB.includes(transferCode) || transferCode in TRANSFERS);

/** In the narrow range of video, black is 16 and white is 235, or those numbers shifted up to the samples' depth. */
function inNarrowRange(curve: Curve, bits: number): Curve {
  const scale = (2 ** bits - 1) / 2 ** (bits - 8);
  return (v) => curve(clamp((v * scale - 16) / 219, 0, 1));
}

/**
 * An ICC profile for these code points. None where they mean sRGB, or are unspecified.
 * `narrowBits` is the depth of samples that are in the narrow range.
 */
export function profileForCicp(
  primariesCode: number,
  transferCode: number,
  grey = false,
  narrowBits?: number,
): Uint8Array | undefined {
  const gamut = grey ? undefined : PRIMARIES[primariesCode];
  const transfer = TRANSFERS[transferCode];
  if (!gamut && !transfer && !narrowBits) return undefined;
  const { name, chromaticities } = gamut ?? SRGB;
  const title = [grey ? 'Grey' : name, transfer?.name, narrowBits && 'narrow range']
    .filter(Boolean)
    .join(', ');
  const full = transfer?.toLinear ?? srgbToLinear;
  const curve = narrowBits ? inNarrowRange(full, narrowBits) : full;
  if (grey) return writeProfile(title, curve);
  const isHdr = transferCode === PQ || transferCode === HLG;
  const codePoints = [gamut ? primariesCode : 1, transferCode, 0, narrowBits ? 0 : 1];
  return writeProfile(title, curve, chromaticities, isHdr ? codePoints : undefined);
}

/**
 * What the code points in a profile's `cicp` tag say, if they name PQ or HLG. The rest of such a profile is only a
 * stand-in for older programs, and often puts 10,000 nits at white.
 */
export function hdrProfileOf([primariesCode, transferCode, , fullRange]: Uint8Array):
  | MatrixProfile
  | undefined {
  const coded = transferCode === HLG ? hlgToScene : transferCode === PQ && TRANSFERS[PQ]?.toLinear;
  if (!coded || !knowsCicp(primariesCode, transferCode)) return undefined;
  const curve = fullRange ? coded : inNarrowRange(coded, 16);
  return {
    curves: [curve, curve, curve],
    show: transferCode === HLG ? showHlg : undefined,
    primaries: colourants((PRIMARIES[primariesCode] ?? SRGB).chromaticities),
  };
}
