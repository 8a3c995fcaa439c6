import { latin1, uint16s, uint32s } from '../bytes/big-endian.ts';
import { srgbToLinear } from '../resample/srgb.ts';

// HEIC and AVIF may name their colours by the code points of ITU-T H.273 instead of carrying a profile.

type Triple = readonly number[];
type Matrix = readonly Triple[];

interface Primaries {
  readonly name: string;
  /** The x and y of red, green, blue and white. */
  readonly points: Matrix;
}

const D65 = [0.3127, 0.329];
const ILLUMINANT_C = [0.31, 0.316];

const primaries = (name: string, xy: readonly number[], white = D65): Primaries => ({
  name,
  points: [xy.slice(0, 2), xy.slice(2, 4), xy.slice(4), white],
});

const P3 = [0.68, 0.32, 0.265, 0.69, 0.15, 0.06];
const SRGB = primaries('Rec. 709', [0.64, 0.33, 0.3, 0.6, 0.15, 0.06]);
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

/** A profile ends at white. Light above half of diffuse white is bent smoothly to fit beneath it. */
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

const D50 = [0.9642, 1, 0.8249];
const BRADFORD = [
  [0.8951, 0.2664, -0.1614],
  [-0.7502, 1.7135, 0.0367],
  [0.0389, -0.0685, 1.0296],
];

const dot = (a: Triple, b: Triple): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a: Triple, b: Triple): Triple =>
  [1, 2, 0].map((i) => a[i] * b[(i + 1) % 3] - a[(i + 1) % 3] * b[i]);
const transpose = (matrix: Matrix): Matrix => [0, 1, 2].map((i) => matrix.map((row) => row[i]));
const times = (matrix: Matrix, vector: Triple): Triple => matrix.map((row) => dot(row, vector));

/** The weights that make `target` from three vectors, by Cramer's rule. */
const weights = ([a, b, c]: Matrix, target: Triple): Triple =>
  [cross(b, c), cross(c, a), cross(a, b)].map((normal) => dot(normal, target) / dot(a, cross(b, c)));

/** The XYZ of full red, green and blue, adapted to D50 as profiles need. */
function colourants({ points }: Primaries): Matrix {
  const [red, green, blue, white] = points.map(([x, y]) => [x / y, 1, (1 - x - y) / y]);
  const strengths = weights([red, green, blue], white);
  const [from, to] = [times(BRADFORD, white), times(BRADFORD, D50)];
  return [red, green, blue].map((colour, i) => {
    const cones = times(BRADFORD, colour).map((cone, k) => (cone * strengths[i] * to[k]) / from[k]);
    return weights(transpose(BRADFORD), cones);
  });
}

const CURVE_POINTS = 1024;
const HEADER_BYTES = 128;

const fixed = (values: Triple): Buffer => uint32s(...values.map((value) => Math.round(value * 65536) >>> 0));
const typed = (type: string, ...parts: Uint8Array[]): Buffer =>
  Buffer.concat([latin1(type), uint32s(0), ...parts]);

function curve(toLinear: (v: number) => number): Buffer {
  const levels = Array.from({ length: CURVE_POINTS }, (_, i) => toLinear(i / (CURVE_POINTS - 1)));
  return typed('curv', uint32s(CURVE_POINTS), uint16s(...levels.map((level) => Math.round(level * 65535))));
}

/** A version 2 display profile (ICC.1:2001-04). Tags listed together share their data. */
function writeProfile(tags: readonly (readonly [names: string[], data: Buffer])[]): Buffer {
  const count = tags.flatMap(([names]) => names).length;
  const padded = tags.map(([, data]) => Buffer.concat([data], Math.ceil(data.length / 4) * 4));
  let end = HEADER_BYTES + 4 + count * 12;
  const table = tags.flatMap(([names, data], i) => {
    end += padded[i].length;
    return names.flatMap((name) => [latin1(name), uint32s(end - padded[i].length, data.length)]);
  });
  const opening = [
    uint32s(end, 0, 0x02400000),
    latin1('mntrRGB XYZ '),
    uint16s(2000, 1, 1, 0, 0, 0),
    latin1('acsp'),
  ];
  const header = Buffer.concat([...opening, Buffer.alloc(28), fixed(D50)], HEADER_BYTES);
  return Buffer.concat([header, uint32s(count), ...table, ...padded]);
}

/** An ICC profile for these code points. None where they mean sRGB, or are unspecified. */
export function profileForCicp(primariesCode: number, transferCode: number): Uint8Array | undefined {
  const [gamut, transfer] = [PRIMARIES[primariesCode], TRANSFERS[transferCode]];
  if (!gamut && !transfer) return undefined;
  const name = `${[(gamut ?? SRGB).name, transfer?.name].filter(Boolean).join(', ')}\0`;
  const [red, green, blue] = colourants(gamut ?? SRGB).map((xyz) => typed('XYZ ', fixed(xyz)));
  return writeProfile([
    // The zeros are the empty Unicode and Macintosh forms of the name.
    [['desc'], typed('desc', uint32s(name.length), latin1(name), Buffer.alloc(78))],
    [['cprt'], typed('text', latin1('No copyright\0'))],
    [['wtpt'], typed('XYZ ', fixed(D50))],
    [['rXYZ'], red],
    [['gXYZ'], green],
    [['bXYZ'], blue],
    [['rTRC', 'gTRC', 'bTRC'], curve(transfer?.toLinear ?? srgbToLinear)],
  ]);
}
