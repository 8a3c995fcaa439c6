import { attempt } from '../../base/attempt.ts';
import { uint16s, uint32s } from '../../bytes/big-endian.ts';
import { ByteReader } from '../../bytes/byte-reader.ts';
import { type GainCurve, ifUsable } from './curve.ts';

// The binary form of ISO 21496-1: two versions, flags, then fractions.

const THREE_CHANNELS = 0x80;
const IN_BASE_COLOURS = 0x40;
const COMMON_DENOMINATOR = 0x08;
const FROM_HDR = 0x04;

/** The main picture carries only these version numbers. The curve goes with the map. */
export const ISO_VERSIONS = uint16s(0, 0);

export const readIsoCurve = (data: Uint8Array): GainCurve | undefined =>
  attempt(() => {
    const reader = new ByteReader(data, 'gain map');
    const [version, flags] = [reader.u16(), reader.skip(2).u8()];
    if (version !== 0 || flags & FROM_HDR) return undefined;
    const common = flags & COMMON_DENOMINATOR ? reader.u32() : undefined;
    const unsigned = () => reader.u32() / (common ?? reader.u32());
    const signed = () => reader.i32() / (common ?? reader.u32());
    const [capacityMin, capacityMax] = [unsigned(), unsigned()];
    const channels = Array.from({ length: flags & THREE_CHANNELS ? 3 : 1 }, () => ({
      min: signed(),
      max: signed(),
      gamma: unsigned(),
      offsetSdr: signed(),
      offsetHdr: signed(),
    }));
    return ifUsable({ channels, capacityMin, capacityMax, inOwnColours: !(flags & IN_BASE_COLOURS) });
  });

const DENOMINATOR = 1_000_000;

export function writeIsoCurve({ channels, capacityMin, capacityMax, inOwnColours }: GainCurve): Buffer {
  const numbers = [
    capacityMin,
    capacityMax,
    ...channels.flatMap(({ min, max, gamma, offsetSdr, offsetHdr }) => [
      min,
      max,
      gamma,
      offsetSdr,
      offsetHdr,
    ]),
  ];
  return Buffer.concat([
    ISO_VERSIONS,
    Uint8Array.of((inOwnColours ? 0 : IN_BASE_COLOURS) | (channels.length > 1 ? THREE_CHANNELS : 0)),
    uint32s(...numbers.flatMap((value) => [Math.round(value * DENOMINATOR) >>> 0, DENOMINATOR])),
  ]);
}
