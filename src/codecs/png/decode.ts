import { crc32 } from 'node:zlib';
import { bytesOf, type Channels, type Colour } from '../../base/raster.ts';
import type { RowStream } from '../../base/rows.ts';
import type { PngChunk } from '../../containers/png-chunks.ts';
import { indexedPixels, type PixelFormat, rowLength } from '../../packing/pixel-formats.ts';
import { Expander } from '../compression/expander.ts';
import type { Header } from '../reader.ts';
import { declineUnless } from '../shared/declined.ts';
import { stillHeader } from '../shared/still.ts';
import { COLOUR_TYPES, INDEXED_TYPE } from './file.ts';
import { BAND_BYTES, OVERRUN, openArena } from './loops.ts';
import { storedColours } from './palette.ts';

const HEADER_BYTES = 13;

/** These are checked when the file is opened, and the pixels' chunks when they are read. */
const CHECKED = ['IHDR', 'PLTE', 'tRNS'];

function hasRightChecksum(file: Buffer, { offset, data }: PngChunk): boolean {
  const end = offset + 8 + data.length;
  return crc32(file.subarray(offset + 4, end)) === file.readUInt32BE(end);
}

/** A chunk that a decoder must understand starts with a capital. */
const isUnderstood = ({ type }: PngChunk): boolean =>
  ['IHDR', 'PLTE', 'IDAT', 'IEND'].includes(type) || /^[a-z]/.test(type);

/** Grey of up to 8 bits, one level of which may be the colour key, is read as if it had a palette. */
function greyColours(bits: number, key?: Uint8Array): Colour[] {
  return Array.from({ length: 2 ** bits }, (_, i) => {
    const level = (255 * i) / (2 ** bits - 1);
    return [level, level, level, key?.[0] === 0 && key[1] === i ? 0 : 255];
  });
}

/** How a row's bytes become samples, where they are not the samples already. */
function lookUpFor(chunks: readonly PngChunk[], colourType: number, bits: number): PixelFormat | undefined {
  const key = chunks.find(({ type }) => type === 'tRNS')?.data;
  if (![1, 2, 4, 8].includes(bits)) return undefined;
  if (colourType === COLOUR_TYPES[0] && (key || bits < 8))
    return indexedPixels(bits, greyColours(bits, key), key ? 2 : 1);
  const colours = colourType === INDEXED_TYPE && storedColours(chunks);
  return colours ? indexedPixels(bits, colours, key ? 4 : 3) : undefined;
}

function* pixelChunks(file: Buffer, chunks: readonly PngChunk[]): Generator<Uint8Array> {
  for (const chunk of chunks) {
    if (chunk.type !== 'IDAT') continue;
    declineUnless(hasRightChecksum(file, chunk));
    yield chunk.data;
  }
}

function openRows(pieces: Iterable<Uint8Array>, header: Header, lookUp?: PixelFormat): () => Uint8Array {
  const { width, height, channels, bitsPerPixel, sampleType } = header;
  const length = rowLength(width, bitsPerPixel);
  const bandRows = Math.min(height, Math.ceil(BAND_BYTES / (width * channels)));
  const expander = new Expander(bandRows * (length + 1)).start('zlib', pieces);
  const arena = openArena();
  const filtered = arena.allocate(bandRows * (length + 1) + OVERRUN);
  const plain = arena.allocate((bandRows + 1) * length + OVERRUN) + length;
  const { bytes, loops } = arena;
  const samples = new Uint8Array(lookUp ? bandRows * width * channels : 0);
  let left = height;
  return () => {
    const rows = Math.min(bandRows, left);
    const inflated = expander.read(rows * (length + 1));
    left -= rows;
    declineUnless(inflated.length === rows * (length + 1));
    bytes.set(inflated, filtered);
    declineUnless(loops.unfilter(filtered, plain, rows, length, rowLength(1, bitsPerPixel)));
    declineUnless(left > 0 || expander.endsSoundly());
    bytes.copyWithin(plain - length, plain + (rows - 1) * length, plain + rows * length);
    const band = bytes.subarray(plain, plain + rows * length);
    if (sampleType === 'uint16') bytesOf(band).swap16();
    if (!lookUp) return band;
    for (let y = 0; y < rows; y++)
      lookUp.unpack(
        band.subarray(y * length),
        samples.subarray(y * width * channels, (y + 1) * width * channels),
      );
    return samples.subarray(0, rows * width * channels);
  };
}

/**
 * The header and the rows of a complete file that is not interlaced. A colour key is understood only in grey of up to
 * 8 bits.
 */
export function readPlain(
  file: Buffer,
  chunks: readonly PngChunk[],
): { header: Header; rows: RowStream } | undefined {
  const [first] = chunks;
  if (first?.type !== 'IHDR' || first.data.length !== HEADER_BYTES || chunks.at(-1)?.type !== 'IEND')
    return undefined;
  const fields = bytesOf(first.data);
  const [width, height] = [fields.readInt32BE(0), fields.readInt32BE(4)];
  const [bits, colourType, ...methods] = fields.subarray(8);
  const lookUp = lookUpFor(chunks, colourType, bits);
  const channels = lookUp?.channels ?? ((COLOUR_TYPES.indexOf(colourType) + 1) as Channels | 0);
  const isSound =
    width > 0 &&
    height > 0 &&
    methods.every((method) => method === 0) &&
    chunks.every(isUnderstood) &&
    chunks.every((chunk) => !CHECKED.includes(chunk.type) || hasRightChecksum(file, chunk));
  const holdsSamples = (bits === 8 || bits === 16) && chunks.every(({ type }) => type !== 'tRNS');
  if (!channels || !isSound || !(lookUp || holdsSamples)) return undefined;
  const header = stillHeader({
    width,
    height,
    channels,
    sampleType: bits === 16 ? 'uint16' : 'uint8',
    bitsPerPixel: lookUp ? bits : bits * channels,
    ...(colourType === INDEXED_TYPE && { colourModel: 'palette' }),
  });
  const shape = { width, height, channels, type: header.sampleType };
  return { header, rows: { ...shape, openRows: () => openRows(pixelChunks(file, chunks), header, lookUp) } };
}
