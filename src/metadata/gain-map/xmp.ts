import { readXmp } from '../xmp/read.ts';
import {
  attribute,
  element,
  field,
  listOf,
  numberField,
  packetOf,
  textOf,
  type XmpNode,
} from '../xmp/tree.ts';
import { writeXmp } from '../xmp/write.ts';
import { type ChannelGain, type GainCurve, ifUsable } from './curve.ts';

// Adobe's form, which Ultra HDR uses.

/** Each field's name, and its value where it is left out. */
const FIELDS: Record<keyof ChannelGain, readonly [name: string, fallback: number]> = {
  min: ['GainMapMin', 0],
  max: ['GainMapMax', Number.NaN],
  gamma: ['Gamma', 1],
  offsetSdr: ['OffsetSDR', 1 / 64],
  offsetHdr: ['OffsetHDR', 1 / 64],
};

const KEYS = Object.keys(FIELDS) as (keyof ChannelGain)[];

export function readXmpCurve(packet: XmpNode): GainCurve | undefined {
  const baseIsHdr = field(packet, 'hdrgm:BaseRenditionIsHDR');
  if (!field(packet, 'hdrgm:GainMapMax') || (baseIsHdr && /true/i.test(textOf(baseIsHdr)))) return undefined;
  const lists = KEYS.map((key) => {
    const [name, fallback] = FIELDS[key];
    const found = field(packet, `hdrgm:${name}`);
    return found ? (listOf(found)?.children ?? [found]).map((item) => Number(textOf(item))) : [fallback];
  });
  const channels = Array.from({ length: lists.some(({ length }) => length > 1) ? 3 : 1 }, (_, c) => {
    const [min, max, gamma, offsetSdr, offsetHdr] = lists.map((list) => list[c] ?? list[0]);
    return { min, max, gamma, offsetSdr, offsetHdr };
  });
  return ifUsable({
    channels,
    capacityMin: numberField(packet, 'hdrgm:HDRCapacityMin') ?? 0,
    capacityMax: numberField(packet, 'hdrgm:HDRCapacityMax') ?? Math.max(...channels.map(({ max }) => max)),
  });
}

const version = () => attribute('hdrgm:Version', '1.0');
const decimal = (value: number): string => String(Number(value.toFixed(6)));

export function writeXmpCurve({ channels, capacityMin, capacityMax }: GainCurve): Buffer {
  const fields = KEYS.map((key) => {
    const name = `hdrgm:${FIELDS[key][0]}` as const;
    const values = channels.map((channel) => decimal(channel[key]));
    if (new Set(values).size === 1) return attribute(name, values[0]);
    return element(name, [
      element(
        'rdf:Seq',
        values.map((value) => element('rdf:li', [], value)),
      ),
    ]);
  });
  return writeXmp(
    packetOf([
      version(),
      ...fields,
      attribute('hdrgm:HDRCapacityMin', decimal(capacityMin)),
      attribute('hdrgm:HDRCapacityMax', decimal(capacityMax)),
      attribute('hdrgm:BaseRenditionIsHDR', 'False'),
    ]),
  );
}

/** The picture's own XMP, with the notice that a gain map of this many bytes follows it. */
export function withGainMapNotice(xmp: Uint8Array | undefined, mapBytes: number): Buffer {
  const item = (semantic: string, ...more: XmpNode[]) =>
    element('rdf:li', [
      attribute('rdf:parseType', 'Resource'),
      element('Container:Item', [
        attribute('Item:Semantic', semantic),
        attribute('Item:Mime', 'image/jpeg'),
        ...more,
      ]),
    ]);
  const items = [item('Primary'), item('GainMap', attribute('Item:Length', String(mapBytes)))];
  const own = readXmp({ xmp })?.packet.children ?? [];
  return writeXmp(packetOf([version(), element('Container:Directory', [element('rdf:Seq', items)]), ...own]));
}
