import { ByteReader } from '../../bytes/byte-reader.ts';
import { knowsCicp, profileForCicp } from '../../colour/cicp-profile.ts';
import { SRGB_CHROMATICITIES, sameChromaticities, spanColours } from '../../colour/primaries.ts';
import { writeProfile } from '../../colour/write-profile.ts';
import type { PngChunk } from '../../containers/png-chunks.ts';

export const COLOUR_CHUNKS = ['iCCP', 'sRGB', 'gAMA', 'cHRM', 'cICP'];

const DEPTH_AT = 8;
const COLOUR_TYPE_AT = 9;
const HAS_COLOUR = 2;

/** As in libpng and Chromium, a gamma within a twentieth of 1 / 2.2 stands for sRGB. */
const isNeutral = (gamma: number): boolean => Math.abs(gamma * 2.2 - 1) < 0.05;

function fractionsIn(data: Uint8Array | undefined, count: number): number[] | undefined {
  if (data?.length !== 4 * count) return undefined;
  const reader = new ByteReader(data, 'PNG');
  return Array.from({ length: count }, () => reader.u32() / 100_000);
}

/** The `cICP` chunk, which outranks every other mark of colour, unless its code points are not understood. */
export function codePointsOf(chunks: readonly PngChunk[]): Uint8Array | undefined {
  const data = chunks.find(({ type }) => type === 'cICP')?.data;
  // The third is the matrix, and a PNG can only be RGB.
  return data?.length === 4 && data[2] === 0 && knowsCicp(data[0], data[1]) ? data : undefined;
}

/**
 * Makes a profile from a PNG's other colour chunks. It follows Chromium, where `cHRM` counts only together with `gAMA`.
 * The one exception is that the pair of values which the specification recommends for sRGB is taken as sRGB.
 */
export function profileOfChunks(chunks: readonly PngChunk[]): Uint8Array | undefined {
  const dataOf = (name: string) => chunks.find(({ type }) => type === name)?.data;
  const grey = ((dataOf('IHDR')?.[COLOUR_TYPE_AT] ?? 0) & HAS_COLOUR) === 0;
  const codePoints = codePointsOf(chunks);
  if (codePoints) {
    const [primaries, transfer, , fullRange] = codePoints;
    const bits = dataOf('IHDR')?.[DEPTH_AT] === 16 ? 16 : 8;
    return profileForCicp(primaries, transfer, grey, fullRange ? undefined : bits);
  }
  const [gamma] = fractionsIn(dataOf('gAMA'), 1) ?? [];
  if (!gamma || dataOf('sRGB')) return undefined;
  const stated = fractionsIn(dataOf('cHRM'), 8);
  // The chunk has white first.
  const chromaticities = stated && !grey ? [...stated.slice(2), ...stated.slice(0, 2)] : SRGB_CHROMATICITIES;
  if (!spanColours(chromaticities)) return undefined;
  if (isNeutral(gamma) && sameChromaticities(chromaticities, SRGB_CHROMATICITIES)) return undefined;
  return writeProfile(`Gamma ${(1 / gamma).toFixed(2)}`, 1 / gamma, grey ? undefined : chromaticities);
}
