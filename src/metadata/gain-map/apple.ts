import { attempt } from '../../base/attempt.ts';
import type { Raster } from '../../base/raster.ts';
import { hasText } from '../../bytes/byte-reader.ts';
import { numbersOf, readIfd } from '../../containers/ifd.ts';
import type { MetadataBlocks } from '../blocks.ts';
import { exifIn } from '../exif/read.ts';
import { numberField, type XmpNode } from '../xmp/tree.ts';
import { type GainCurve, ifUsable } from './curve.ts';

// Apple's form, from "Applying Apple HDR effect to your photos". It needs the MakerNote, and few programs but Apple's
// read it, so it is put into the common terms.

export const APPLE_GAIN_MAP = 'urn:com:apple:photo:2020:aux:hdrgainmap';

const NOTE_SIGNATURE = 'Apple iOS\0';
const NOTE_DIRECTORY = 14;
const HEADROOM_TAG = 33;
const GAIN_TAG = 48;

/**
 * The lines that give the headroom in thousandths of a stop. They are indexed by whether the first tag has reached 1,
 * and whether the second has passed 0.01.
 */
const STOP_LINES = [
  [
    [1800, 20_000],
    [1601, 101],
  ],
  [
    [3000, 70_000],
    [2303, 303],
  ],
];

function stopsInNote(photo: MetadataBlocks): number | undefined {
  const bytes = exifIn(photo)?.makerNote?.bytes;
  if (!bytes || !hasText(bytes, 0, NOTE_SIGNATURE)) return undefined;
  const { entries } = readIfd({ bytes, order: 'big', big: false, first: NOTE_DIRECTORY }, NOTE_DIRECTORY);
  const [headroom, gain = 0] = [HEADROOM_TAG, GAIN_TAG].map((wanted) => {
    const entry = entries.find(({ tag, count }) => tag === wanted && count === 1);
    return entry && numbersOf(entry, 'big')[0];
  });
  if (headroom === undefined) return undefined;
  const [start, slope] = STOP_LINES[Number(headroom >= 1)][Number(gain > 0.01)];
  return (start - slope * gain) / 1000;
}

/** Gives the curve for the levels that `withCommonLevels` makes. Newer phones state the headroom in the map's own XMP. */
export function readAppleCurve(photo: MetadataBlocks, packet: XmpNode | undefined): GainCurve | undefined {
  const stated = numberField(packet, 'HDRGainMap:HDRGainMapHeadroom');
  const stops = stated ? Math.log2(stated) : (attempt(() => stopsInNote(photo)) ?? 0);
  return ifUsable({
    channels: [{ min: 0, max: stops, gamma: 1, offsetSdr: 0, offsetHdr: 0 }],
    capacityMin: 0,
    capacityMax: stops,
  });
}

const rec709ToLinear = (value: number): number =>
  value < 0.081 ? value / 4.5 : ((value + 0.099) / 1.099) ** (1 / 0.45);

/** Apple's 8-bit levels are shares of the headroom, where the common ones are shares of its stops. */
export function withCommonLevels(raster: Raster, { capacityMax: stops }: GainCurve): Raster {
  const levels = new Uint8Array(256).map(
    (_, level) => (255 * Math.log2(1 + (2 ** stops - 1) * rec709ToLinear(level / 255))) / stops + 0.5,
  );
  return { ...raster, data: raster.data.map((level) => levels[level]) };
}
