import { damaged, unsupported } from '../../base/errors.ts';
import { ByteReader } from '../../bytes/byte-reader.ts';
import { profileModel } from '../../colour/matrix-profile.ts';
import { type Box, findBox } from '../../containers/iso-boxes.ts';
import { CHANNEL_TYPE, COLOUR_METHOD, ENUMERATED, findProfile } from './boxes.ts';
import { type Component, FORMAT } from './codestream.ts';

/** Where a channel's samples come from. */
export interface Channel {
  readonly component: number;
  readonly bits: number;
  /** A column of the palette, which the component's samples index. */
  readonly lookup?: readonly number[];
}

const COLOUR_COUNTS = { grey: 1, rgb: 3, ycc: 3, cmyk: 4 } as const;
type Space = keyof typeof COLOUR_COUNTS;

/** What the components mean. */
export interface ChannelMap {
  readonly space: Space;
  readonly colours: readonly Channel[];
  readonly alpha?: Channel;
  readonly premultiplied: boolean;
}

const SPACES: Record<number, Space | undefined> = {
  [ENUMERATED.cmyk]: 'cmyk',
  [ENUMERATED.bilevel]: 'grey',
  [ENUMERATED.srgb]: 'rgb',
  [ENUMERATED.grey]: 'grey',
  [ENUMERATED.sycc]: 'ycc',
};
/** A code beyond this one is a writer's mistake, and 0 is what OpenJPEG writes when it does not know. */
const LAST_STANDARD_SPACE = 26;
const MAX_PALETTE_ENTRIES = 1024;

function readPalette(box: Buffer): Omit<Channel, 'component'>[] {
  const reader = new ByteReader(box, FORMAT);
  const [entries, length] = [reader.u16(), reader.u8()];
  const columns = Array.from({ length }, () => ({ bits: (reader.u8() & 0x7f) + 1, lookup: [] as number[] }));
  if (entries < 1 || entries > MAX_PALETTE_ENTRIES || columns.some(({ bits }) => bits > 16)) {
    throw damaged(FORMAT, 'its palette is impossible');
  }
  for (let left = entries; left > 0; left--) {
    for (const { bits, lookup } of columns) lookup.push(bits > 8 ? reader.u16() : reader.u8());
  }
  return columns;
}

function mapChannels(header: readonly Box[], components: readonly Component[]): Channel[] {
  const direct = components.map(({ bits }, component) => ({ component, bits }));
  const [palette, mapping] = [findBox(header, 'pclr'), findBox(header, 'cmap')];
  if (!palette || !mapping) return direct;
  const columns = readPalette(palette);
  const reader = new ByteReader(mapping, FORMAT);
  return Array.from({ length: Math.min(mapping.length >> 2, 255) }, () => {
    const [component, indexed, column] = [reader.u16(), reader.u8(), reader.u8()];
    const source = indexed ? columns[column] : direct[component];
    if (!source || !direct[component]) throw damaged(FORMAT, 'it maps a channel that it does not have');
    return { ...source, component };
  });
}

function declaredSpace(header: readonly Box[]): Space | undefined {
  const profile = findProfile(header);
  const byProfile = profile && profileModel(profile);
  const codes = header
    .filter(({ type, data }) => type === 'colr' && data[0] === COLOUR_METHOD.enumerated && data.length >= 7)
    .map(({ data }) => data.readUInt32BE(3));
  const byCode = codes.map((code) => SPACES[code]).find(Boolean);
  if (codes[0] > 0 && codes[0] <= LAST_STANDARD_SPACE && !byCode && !byProfile) {
    throw unsupported(
      FORMAT,
      `colours in enumerated space ${codes[0]} (sRGB, sYCC, grey and CMYK are known)`,
    );
  }
  return byCode === 'ycc' ? byCode : (byProfile ?? byCode);
}

/** A bare codestream says nothing of its colours. Only luma and chroma are ever sampled at different rates. */
function likelySpace(channels: readonly Channel[], components: readonly Component[]): Space {
  if (channels.length < 3) return 'grey';
  const [first, second] = channels.map(({ component }) => components[component]);
  return second.stepX > first.stepX || second.stepY > first.stepY ? 'ycc' : 'rgb';
}

function readDefinitions(box: Buffer | undefined) {
  if (!box) return [];
  const reader = new ByteReader(box, FORMAT);
  return Array.from({ length: reader.u16() }, () => ({
    index: reader.u16(),
    type: reader.u16(),
    of: reader.u16(),
  }));
}

/** Without channel definitions, colours come in order, and one channel beyond them is alpha. */
export function readChannelMap(header: readonly Box[], components: readonly Component[]): ChannelMap {
  const channels = mapChannels(header, components);
  const declared = declaredSpace(header);
  const space =
    declared && COLOUR_COUNTS[declared] <= channels.length ? declared : likelySpace(channels, components);
  const length = COLOUR_COUNTS[space];
  const definitions = readDefinitions(findBox(header, 'cdef'));
  const colours = Array.from({ length }, (_, i) => {
    const defined = definitions.find(({ type, of }) => type === CHANNEL_TYPE.colour && of === i + 1);
    const channel = channels[defined?.index ?? i];
    if (!channel) throw damaged(FORMAT, 'it defines a channel that it does not have');
    return channel;
  });
  const opacity = definitions.find(
    ({ type }) => type === CHANNEL_TYPE.alpha || type === CHANNEL_TYPE.premultipliedAlpha,
  );
  const implied = definitions.length === 0 && channels.length === length + 1 ? channels[length] : undefined;
  const alpha = opacity ? channels[opacity.index] : implied;
  return { space, colours, alpha, premultiplied: opacity?.type === CHANNEL_TYPE.premultipliedAlpha };
}

export const channelsOf = ({ colours, alpha }: ChannelMap): readonly Channel[] =>
  alpha ? [...colours, alpha] : colours;
