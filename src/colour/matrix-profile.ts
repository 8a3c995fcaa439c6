import { TruesizeError } from '../base/errors.ts';
import { type Channels, isGrey } from '../base/raster.ts';
import { ByteReader, hasText } from '../bytes/byte-reader.ts';
import { hdrProfileOf } from './cicp-profile.ts';
import type { Curve, MatrixProfile } from './matrix-transform.ts';

const HEADER_SIZE = 128;

/** The colour model that a profile describes, or undefined for bytes that are no profile of use. */
export function profileModel(icc: Uint8Array): 'grey' | 'rgb' | 'cmyk' | undefined {
  if (icc.length < HEADER_SIZE + 4 || !hasText(icc, 36, 'acsp')) return undefined;
  if (hasText(icc, 16, 'RGB ')) return 'rgb';
  if (hasText(icc, 16, 'GRAY')) return 'grey';
  return hasText(icc, 16, 'CMYK') ? 'cmyk' : undefined;
}

const fixed = (reader: ByteReader): number => reader.i32() / 65536;

/** ICC.1:2022, 10.6. */
function sampledCurve(reader: ByteReader): Curve {
  const count = reader.u32();
  const table = reader.section(2 * count).data;
  if (count <= 1) {
    const gamma = count === 0 ? 1 : table.readUInt16BE(0) / 256;
    return (value) => value ** gamma;
  }
  return (value) => {
    const position = value * (count - 1);
    const below = Math.min(count - 2, Math.floor(position));
    const low = table.readUInt16BE(2 * below);
    const high = table.readUInt16BE(2 * below + 2);
    return (low + (high - low) * (position - below)) / 65535;
  };
}

/** ICC.1:2022, 10.18. */
function parametricCurve(reader: ByteReader): Curve | undefined {
  const kind = reader.u16();
  const count: number | undefined = [1, 3, 4, 5, 7][kind];
  reader.skip(2);
  if (!count) return undefined;
  const [g, a = 1, b = 0, c = 0, d = 0, e = 0, f = 0] = Array.from({ length: count }, () => fixed(reader));
  const power: Curve = (value) => Math.max(0, a * value + b) ** g;
  return kind <= 2 ? (value) => power(value) + c : (value) => (value >= d ? power(value) + e : c * value + f);
}

function curveOf(tag?: ByteReader): Curve | undefined {
  const type = tag?.latin1(4);
  if (tag && type === 'curv') return sampledCurve(tag.skip(4));
  return tag && type === 'para' ? parametricCurve(tag.skip(4)) : undefined;
}

function readTags(icc: Uint8Array): Map<string, ByteReader> {
  const table = new ByteReader(icc, 'ICC').seek(HEADER_SIZE);
  const tags = new Map<string, ByteReader>();
  for (let left = table.u32(); left > 0; left--) {
    const [name, offset, size] = [table.latin1(4), table.u32(), table.u32()];
    if (/^(A2B\d|.TRC|.XYZ|cicp)$/.test(name))
      tags.set(name, new ByteReader(icc, 'ICC').seek(offset).section(size));
  }
  return tags;
}

/** Undefined for a profile with look-up tables, which take precedence over a matrix, and for a damaged one. */
export function readMatrixProfile(icc: Uint8Array): MatrixProfile | undefined {
  try {
    const tags = readTags(icc);
    const codePoints = profileModel(icc) === 'rgb' && tags.get('cicp')?.skip(8).section(4).data;
    const hdr = codePoints && hdrProfileOf(codePoints);
    if (hdr) return hdr;
    if (tags.has('A2B0') || !hasText(icc, 20, 'XYZ ')) return undefined;
    const names = profileModel(icc) === 'grey' ? ['k'] : ['r', 'g', 'b'];
    const curves = names.flatMap((name) => curveOf(tags.get(`${name}TRC`)) ?? []);
    if (curves.length < names.length) return undefined;
    if (names.length === 1) return { curves };
    const columns = names.flatMap((name) => tags.get(`${name}XYZ`)?.skip(8) ?? []);
    const primaries = columns.map((tag) => [fixed(tag), fixed(tag), fixed(tag)]);
    return primaries.length === 3 ? { curves, primaries } : undefined;
  } catch (error) {
    if (error instanceof TruesizeError) return undefined;
    throw error;
  }
}

/** Whether a profile can describe pixels of these channels. As in browsers, an RGB profile describes grey too. */
export function describes(icc: Uint8Array, channels: Channels): boolean {
  const model = profileModel(icc);
  return model === 'rgb' || (model === 'grey' && isGrey(channels));
}
