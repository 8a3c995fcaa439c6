import { crc32, inflateSync } from 'node:zlib';
import { attempt } from '../../base/attempt.ts';
import { bytesOf, type Channels, type Raster } from '../../base/raster.ts';
import type { PngChunk } from '../../containers/png-chunks.ts';
import type { Header } from '../reader.ts';
import { stillHeader } from '../shared/still.ts';
import { COLOUR_TYPES } from './file.ts';
import { BAND_BYTES, OVERRUN, openArena } from './loops.ts';

// Node's zlib and our own unfiltering take two thirds of sharp's time on the files that photographs are saved as.

const HEADER_BYTES = 13;

/** A chunk that a decoder must understand starts with a capital. */
const isUnderstood = ({ type }: PngChunk): boolean =>
  ['IHDR', 'IDAT', 'IEND'].includes(type) || (/^[a-z]/.test(type) && type !== 'tRNS');

/** Gives the header if the file is complete, has 8 or 16-bit samples, and has no palette, colour key or interlacing. */
export function plainHeader(file: Buffer, chunks: readonly PngChunk[]): Header | undefined {
  const [first] = chunks;
  if (first?.type !== 'IHDR' || first.data.length !== HEADER_BYTES || chunks.at(-1)?.type !== 'IEND')
    return undefined;
  const fields = bytesOf(first.data);
  const end = first.offset + 8 + HEADER_BYTES;
  const [width, height] = [fields.readInt32BE(0), fields.readInt32BE(4)];
  const [bits, colourType, ...methods] = fields.subarray(8);
  const channels = (COLOUR_TYPES.indexOf(colourType) + 1) as Channels | 0;
  const isPlain =
    (bits === 8 || bits === 16) && methods.every((method) => method === 0) && chunks.every(isUnderstood);
  if (
    !channels ||
    !isPlain ||
    width < 1 ||
    height < 1 ||
    crc32(file.subarray(first.offset + 4, end)) !== file.readUInt32BE(end)
  )
    return undefined;
  return stillHeader({
    width,
    height,
    channels,
    sampleType: bits === 8 ? 'uint8' : 'uint16',
    bitsPerPixel: bits * channels,
  });
}

/** Unfilters a band at a time, and writes it back over the filtered rows without their filter bytes. */
function unfilterInPlace(data: Uint8Array, height: number, length: number, step: number): boolean {
  const bandRows = Math.ceil(BAND_BYTES / length);
  const arena = openArena();
  const filtered = arena.allocate(bandRows * (length + 1) + OVERRUN);
  const plain = arena.allocate((bandRows + 1) * length + OVERRUN) + length;
  const { bytes, loops } = arena;
  for (let top = 0; top < height; top += bandRows) {
    const rows = Math.min(bandRows, height - top);
    bytes.set(data.subarray(top * (length + 1), (top + rows) * (length + 1)), filtered);
    if (!loops.unfilter(filtered, plain, rows, length, step)) return false;
    data.set(bytes.subarray(plain, plain + rows * length), top * length);
    bytes.copyWithin(plain - length, plain + (rows - 1) * length, plain + rows * length);
  }
  return true;
}

/** For a file that has a `plainHeader`. Undefined if its data is in any way other than the header says. */
export function decodePlain(chunks: readonly PngChunk[], header: Header): Raster | undefined {
  const { width, height, channels, bitsPerPixel, sampleType } = header;
  const length = (width * bitsPerPixel) / 8;
  const size = height * (length + 1);
  const deflated = Buffer.concat(chunks.filter(({ type }) => type === 'IDAT').map(({ data }) => data));
  // With room to spare, the first piece of output is the only one, and nothing has to be joined.
  const inflated = attempt(() =>
    inflateSync(deflated, { chunkSize: size + Buffer.poolSize, maxOutputLength: size }),
  );
  if (inflated?.length !== size) return undefined;
  const { buffer, byteOffset } = inflated;
  if (!unfilterInPlace(new Uint8Array(buffer, byteOffset, size), height, length, bitsPerPixel / 8))
    return undefined;
  if (sampleType === 'uint16') inflated.subarray(0, height * length).swap16();
  const data = new (sampleType === 'uint16' ? Uint16Array : Uint8Array)(
    buffer as ArrayBuffer,
    byteOffset,
    width * height * channels,
  );
  return { width, height, channels, data };
}
