import { type Colour, isGrey, maxSample, type Raster } from '../base/raster.ts';
import { isNeutral, pixelOf, withSampleType } from '../operations/convert.ts';
import type { Operation } from '../operations/operation.ts';
import { convertByProfile } from '../sharp/profiles.ts';
import { readMatrixProfile } from './matrix-profile.ts';
import { type Curve, greyCurve, type MatrixProfile, toSrgbMatrix } from './matrix-transform.ts';
import { weights } from './primaries.ts';
import { profileOfSpace } from './spaces.ts';
import { profileToSrgb } from './to-srgb.ts';

/** Whether pixels can be converted to this profile, which takes rising curves and a matrix that can be undone. */
export function canConvertTo(icc: Uint8Array): boolean {
  const profile = readMatrixProfile(icc);
  if (!profile || profile.show) return false;
  return (
    profile.curves.every((curve) => curve(1) > curve(0)) &&
    matrixBetween(profile, profile).every(Number.isFinite)
  );
}

function columnsOf({ primaries }: MatrixProfile): number[][] {
  const matrix = toSrgbMatrix(primaries);
  return [0, 1, 2].map((column) => [0, 3, 6].map((row) => matrix[row + column]));
}

/** A share below this comes from the rounding of a profile's numbers, and a power curve would make it visible. */
const ROUNDING = 1e-4;

/** From linear light in one profile's primaries to that in another's, by rows. Each sums to one, so grey stays grey. */
function matrixBetween(from: MatrixProfile, to: MatrixProfile): number[] {
  const columns = columnsOf(from).map((primary) => weights(columnsOf(to), primary));
  return [0, 1, 2].flatMap((row) => {
    const shares = columns.map((column) => (Math.abs(column[row]) < ROUNDING ? 0 : column[row]));
    return shares.map((share) => share / (shares[0] + shares[1] + shares[2]));
  });
}

/** Steps of a table for each level of its result. */
const STEPS_PER_LEVEL = { 255: 64, 65535: 4 } as Readonly<Record<number, number>>;

/**
 * The nearest level for even steps of the square root of light. A pure power curve is vertical at black, where even
 * steps of light itself would leap over levels.
 */
function levelsOf(curve: Curve, white: number): Uint16Array {
  const last = white * STEPS_PER_LEVEL[white];
  const levels = new Uint16Array(last + 1);
  for (let level = 0, step = 0; level <= white; level++) {
    const end = level === white ? last + 1 : Math.sqrt(curve((level + 0.5) / white)) * last;
    while (step < end && step <= last) levels[step++] = level;
  }
  return levels;
}

const levelAt = (light: number, levels: Uint16Array): number =>
  light > 0 ? levels[(Math.sqrt(Math.min(1, light)) * (levels.length - 1) + 0.5) | 0] : 0;

function betweenMatrices(raster: Raster, from: MatrixProfile, to: MatrixProfile): Raster {
  const { channels } = raster;
  const data = raster.data.slice();
  const white = maxSample(data);
  const grey = isGrey(channels);
  const curvesOf = (profile: MatrixProfile) =>
    grey ? [greyCurve(profile)] : [0, 1, 2].map((c) => profile.curves[c] ?? profile.curves[0]);
  const [reds, greens, blues] = curvesOf(from).map((curve) =>
    new Float64Array(white + 1).map((_, level) => curve(level / white)),
  );
  const levels = curvesOf(to).map((curve) => levelsOf(curve, white));
  const matrix = Float64Array.from(matrixBetween(from, to));
  const light = new Float64Array(3);
  for (let i = 0; i < data.length; i += channels) {
    if (grey) {
      data[i] = levelAt(reds[data[i]], levels[0]);
      continue;
    }
    light[0] = reds[data[i]];
    light[1] = greens[data[i + 1]];
    light[2] = blues[data[i + 2]];
    from.show?.(light);
    for (let c = 0; c < 3; c++)
      data[i + c] = levelAt(
        matrix[3 * c] * light[0] + matrix[3 * c + 1] * light[1] + matrix[3 * c + 2] * light[2],
        levels[c],
      );
  }
  return { ...raster, data };
}

const matrixOf = (icc: Uint8Array): MatrixProfile => readMatrixProfile(icc) as MatrixProfile;

/** Converts to a profile that `canConvertTo` accepts, at 16 bits. */
export const srgbToProfile = (raster: Raster, to: Uint8Array): Raster =>
  betweenMatrices(withSampleType(raster, 'uint16'), matrixOf(profileOfSpace('srgb')), matrixOf(to));

/** The same for a colour that was given in sRGB. Grey stays grey. */
export function colourInProfile(colour: Colour, to: Uint8Array): Colour {
  const { data } = srgbToProfile(pixelOf(colour, isNeutral(colour) ? 1 : 3, 'uint16'), to);
  const [red, green = red, blue = red] = [...data].map((sample) => sample / 257);
  return [red, green, blue, colour[3]];
}

/** Converts integer samples, keeping each colour's place in XYZ and clipping those that the target lacks. */
async function betweenProfiles(raster: Raster, from: Uint8Array, to: Uint8Array): Promise<Raster> {
  const profile = readMatrixProfile(from);
  return profile ? betweenMatrices(raster, profile, matrixOf(to)) : convertByProfile(raster, from, to);
}

/** It follows the core, since a reduction leaves far fewer pixels to convert. */
export const convertingColours: Operation<unknown> = (input, _, { convertFrom, profile }) => {
  if (!convertFrom) return undefined;
  const type = input.type === 'uint8' ? 'uint8' : 'uint16';
  // Preparing a conversion is too slow to repeat for each band of rows.
  return {
    access: 'frame',
    changes: { type },
    run(frame) {
      const samples = withSampleType(frame, type);
      return profile ? betweenProfiles(samples, convertFrom, profile) : profileToSrgb(samples, convertFrom);
    },
  };
};
