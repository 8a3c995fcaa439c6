import { latin1, uint16s, uint32s } from '../bytes/big-endian.ts';
import type { Curve } from './matrix-transform.ts';
import { type Chromaticities, colourants, D50, type Triple } from './primaries.ts';

const CURVE_POINTS = 1024;
const HEADER_BYTES = 128;

const fixed = (values: Triple): Buffer => uint32s(...values.map((value) => Math.round(value * 65536) >>> 0));
const typed = (type: string, ...parts: Uint8Array[]): Buffer =>
  Buffer.concat([latin1(type), uint32s(0), ...parts]);

function curve(toLinear: Curve | number): Buffer {
  if (typeof toLinear === 'number')
    return typed('curv', uint32s(1), uint16s(Math.min(0xffff, Math.round(toLinear * 256))));
  const levels = Array.from({ length: CURVE_POINTS }, (_, i) => toLinear(i / (CURVE_POINTS - 1)));
  return typed('curv', uint32s(CURVE_POINTS), uint16s(...levels.map((level) => Math.round(level * 65535))));
}

type Tag = readonly [names: string[], data: Buffer];

/** A version 2 display profile (ICC.1:2001-04). Tags listed together share their data. */
function joinTags(space: string, tags: readonly Tag[]): Buffer {
  const count = tags.flatMap(([names]) => names).length;
  const padded = tags.map(([, data]) => Buffer.concat([data], Math.ceil(data.length / 4) * 4));
  let end = HEADER_BYTES + 4 + count * 12;
  const table = tags.flatMap(([names, data], i) => {
    end += padded[i].length;
    return names.flatMap((name) => [latin1(name), uint32s(end - padded[i].length, data.length)]);
  });
  const opening = [
    uint32s(end, 0, 0x02400000),
    latin1(`mntr${space}XYZ `),
    uint16s(2000, 1, 1, 0, 0, 0),
    latin1('acsp'),
  ];
  const header = Buffer.concat([...opening, Buffer.alloc(28), fixed(D50)], HEADER_BYTES);
  return Buffer.concat([header, uint32s(count), ...table, ...padded]);
}

/** `toLinear` may be an exponent. Without chromaticities the profile is for grey. `codePoints` fill a `cicp` tag. */
export function writeProfile(
  name: string,
  toLinear: Curve | number,
  chromaticities?: Chromaticities,
  codePoints?: readonly number[],
): Buffer {
  const common: Tag[] = [
    // The zeros are the empty Unicode and Macintosh forms of the name.
    [['desc'], typed('desc', uint32s(name.length + 1), latin1(`${name}\0`), Buffer.alloc(78))],
    [['cprt'], typed('text', latin1('No copyright\0'))],
    [['wtpt'], typed('XYZ ', fixed(D50))],
  ];
  if (!chromaticities) return joinTags('GRAY', [...common, [['kTRC'], curve(toLinear)]]);
  return joinTags('RGB ', [
    ...common,
    ...colourants(chromaticities).map((xyz, i): Tag => [[`${'rgb'[i]}XYZ`], typed('XYZ ', fixed(xyz))]),
    [['rTRC', 'gTRC', 'bTRC'], curve(toLinear)],
    ...(codePoints ? [[['cicp'], typed('cicp', Uint8Array.from(codePoints))] satisfies Tag] : []),
  ]);
}
