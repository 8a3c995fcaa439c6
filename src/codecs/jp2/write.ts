import { channelsFor, hasAlpha, isGrey, type Raster } from '../../base/raster.ts';
import { uint16s, uint32s } from '../../binary/big-endian.ts';
import { writeBox } from '../../binary/iso-boxes.ts';
import { gatherPlane } from '../../binary/planes.ts';
import { toSharp } from '../../colour/sharp-pixels.ts';
import { withChannels } from '../../operations/convert.ts';
import type { EncodeSettings } from '../codec.ts';
import {
  CHANNEL_TYPE,
  densityBox,
  ENUMERATED,
  enumeratedColourBox,
  imageHeaderBox,
  JP2_OPENING,
} from './boxes.ts';
import { COMPONENT_LIST_OFFSET, MARKER, readMainHeader } from './codestream.ts';
import { encodeCodestream } from './openjpeg.ts';

/**
 * JPEG 2000 has no scale of quality, only a size to meet. The size of a JPEG at the same setting follows
 * both the picture's detail and the scale that people know, and this coder makes better use of the bytes.
 */
const sizeForQuality = async (raster: Raster, quality: number): Promise<number> =>
  (await toSharp(raster).jpeg({ quality }).toBuffer()).length;

const segment = (marker: number, ...parts: Uint8Array[]): Buffer => {
  const data = Buffer.concat(parts);
  return Buffer.concat([uint16s(marker, data.length + 2), data]);
};

const TILE_OPENING_BYTES = 14;

function takeApart(codestream: Buffer) {
  const { segments, rest } = readMainHeader(codestream);
  const [size, coding, quantisation] = [MARKER.size, MARKER.coding, MARKER.quantisation].map(
    (marker) => segments.get(marker) ?? Buffer.alloc(0),
  );
  return { size, coding, quantisation, packets: rest.skip(TILE_OPENING_BYTES).bytes(rest.remaining - 2) };
}

/**
 * Makes a one-component codestream the last component of another, with a coding style of its own, so that
 * alpha stays exact while colour is lossy. Both are ordered by component, so the packets simply follow.
 */
function appendComponent(codestream: Buffer, extra: Buffer, index: number): Buffer {
  const [main, last] = [takeApart(codestream), takeApart(extra)];
  const size = Buffer.concat([main.size, last.size.subarray(COMPONENT_LIST_OFFSET)]);
  size.writeUInt16BE(index + 1, COMPONENT_LIST_OFFSET - 2);
  const tileLength = TILE_OPENING_BYTES + main.packets.length + last.packets.length;
  return Buffer.concat([
    uint16s(MARKER.startOfCodestream),
    segment(MARKER.size, size),
    segment(MARKER.coding, main.coding),
    // A component's style lacks the four bytes that concern the whole image.
    segment(MARKER.componentCoding, Uint8Array.of(index, last.coding[0]), last.coding.subarray(5)),
    segment(MARKER.quantisation, main.quantisation),
    segment(MARKER.componentQuantisation, Uint8Array.of(index), last.quantisation),
    segment(MARKER.startOfTile, uint16s(0), uint32s(tileLength), Uint8Array.of(0, 1)),
    uint16s(MARKER.startOfData),
    main.packets,
    last.packets,
    uint16s(MARKER.end),
  ]);
}

async function encodeChannels(raster: Raster, { quality, lossless }: EncodeSettings): Promise<Buffer> {
  const { channels } = raster;
  const colours = withChannels(raster, channelsFor(isGrey(channels), false));
  const exact = lossless || quality === 100;
  const codestream = await encodeCodestream(
    colours,
    exact ? undefined : await sizeForQuality(colours, quality),
  );
  if (!hasAlpha(channels)) return codestream;
  const alpha: Raster = { ...raster, channels: 1, data: gatherPlane(raster.data, channels - 1, channels) };
  return appendComponent(codestream, await encodeCodestream(alpha), channels - 1);
}

function alphaLastBox(channels: number): Buffer {
  const colours = Array.from({ length: channels - 1 }, (_, i) => uint16s(i, CHANNEL_TYPE.colour, i + 1));
  return writeBox('cdef', uint16s(channels), ...colours, uint16s(channels - 1, CHANNEL_TYPE.alpha, 0));
}

export async function encodeJp2([raster]: readonly Raster[], settings: EncodeSettings): Promise<Uint8Array> {
  const header = writeBox(
    'jp2h',
    imageHeaderBox(raster, raster.channels, 8),
    enumeratedColourBox(isGrey(raster.channels) ? ENUMERATED.grey : ENUMERATED.srgb),
    ...(hasAlpha(raster.channels) ? [alphaLastBox(raster.channels)] : []),
    ...(settings.density ? [densityBox(settings.density)] : []),
  );
  return Buffer.concat([JP2_OPENING, header, writeBox('jp2c', await encodeChannels(raster, settings))]);
}
