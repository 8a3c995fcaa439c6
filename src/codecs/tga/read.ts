import { type Colour, createRaster, hasAlpha, type Raster } from '../../base/raster.ts';
import { ByteReader } from '../../bytes/byte-reader.ts';
import { withChannels } from '../../operations/convert.ts';
import {
  bytePixels,
  bytesFor,
  indexedPixels,
  MASKS_555,
  maskedPixels,
  type PixelFormat,
  rowOf,
  unpackRows,
} from '../../packing/pixel-formats.ts';
import { expandRuns, FLAGGED_REPEATS } from '../../packing/runs.ts';
import type { SourceImage } from '../reader.ts';
import { BLACK_MATTE, removeMatte } from '../shared/matte.ts';
import { checkRoom } from '../shared/sizes.ts';
import { formatFor, stillHeader } from '../shared/still.ts';
import { blocksFromText } from '../shared/text-fields.ts';
import { ATTRIBUTES, type Extension, readExtension } from './extension.ts';
import { FORMAT, IMAGE_TYPE, readTargaHeader, type TargaHeader } from './header.ts';

/** Stored colours: the pixels, or the entries of the colour map. */
interface Colours {
  readonly data: Buffer;
  readonly count: number;
  readonly bits: number;
  readonly compressed: boolean;
}

/** Whether `mask` finds a bit in the last byte of any colour, which is where attributes are. */
function anyAttribute({ data, count, bits, compressed }: Colours, mask: number): boolean {
  const size = bytesFor(bits);
  for (let at = 0, left = count; left > 0 && at < data.length; ) {
    const run = compressed ? FLAGGED_REPEATS.count(data[at++]) : left;
    const end = Math.min(data.length, at + Math.max(run, 1) * size);
    for (; at < end; at += size) if (data[at + size - 1] & mask) return true;
    left -= Math.abs(run);
  }
  return false;
}

/**
 * The extension area decides, if there is one. The header alone is unreliable: some writers declare attribute bits that
 * they leave at zero, and others store real alpha without declaring it.
 */
function usesAlpha(header: TargaHeader, colours: Colours, extension?: Extension): boolean {
  const wholeByte = colours.bits === (header.type === IMAGE_TYPE.grey ? 16 : 32);
  const declared = header.attributeBits > 0;
  if (!wholeByte && !(colours.bits === 16 && declared)) return false;
  const attributes = extension?.attributes;
  if (attributes === ATTRIBUTES.alpha || attributes === ATTRIBUTES.premultiplied) return true;
  if (attributes === ATTRIBUTES.ignored || attributes === ATTRIBUTES.retained) return false;
  if (attributes === ATTRIBUTES.absent && !declared) return false;
  return anyAttribute(colours, wholeByte ? 0xff : 0x80);
}

function directFormat(header: TargaHeader, colours: Colours, extension?: Extension): PixelFormat {
  const size = bytesFor(colours.bits);
  const alpha = usesAlpha(header, colours, extension);
  if (header.type === IMAGE_TYPE.grey) return bytePixels(size, alpha ? [0, 1] : [0]);
  if (size > 2) return bytePixels(size, alpha ? [2, 1, 0, 3] : [2, 1, 0]);
  return maskedPixels(16, alpha ? [...MASKS_555, 0x8000] : MASKS_555, 'little');
}

function readPalette(bytes: Buffer, header: TargaHeader, extension?: Extension): Colour[] {
  const { at, first, length, bits } = header.map;
  const data = new ByteReader(bytes, FORMAT).seek(at).bytes(length * bytesFor(bits));
  const format = directFormat(header, { data, count: length, bits, compressed: false }, extension);
  const entries = withChannels(
    unpackRows({ width: length, height: 1 }, format, () => data),
    4,
  ).data;
  return Array.from({ length: Math.min(first + length, 2 ** header.bits) }, (_, index): Colour => {
    const from = (index - first) * 4;
    return from < 0
      ? [0, 0, 0, 255]
      : [entries[from], entries[from + 1], entries[from + 2], entries[from + 3]];
  });
}

function mirror(raster: Raster): void {
  const { channels } = raster;
  const line = createRaster({ width: raster.width, height: 1 }, channels, 'uint8').data;
  for (let y = 0; y < raster.height; y++) {
    const row = rowOf(raster, y);
    line.set(row);
    for (let to = 0, from = row.length - channels; from >= 0; from -= channels) {
      for (let c = 0; c < channels; c++) row[to++] = line[from + c];
    }
  }
}

function decode(
  header: TargaHeader,
  { data, count, bits, compressed }: Colours,
  format: PixelFormat,
): Raster {
  const unit = bytesFor(bits);
  let rows = new ByteReader(data, FORMAT);
  checkRoom(rows, compressed ? (count / FLAGGED_REPEATS.longest) * (1 + unit) : count * unit);
  if (compressed) {
    // Version 1 files let runs go on from one row to the next, so all rows are expanded as one.
    const expanded = new Uint8Array(count * unit);
    expandRuns(FLAGGED_REPEATS, rows, expanded, { unit });
    rows = new ByteReader(expanded, FORMAT);
  }
  const raster = unpackRows(header, format, () => rows.bytes(header.width * unit), header.order);
  if (header.rightToLeft) mirror(raster);
  return raster;
}

export async function openTarga(bytes: Buffer): Promise<SourceImage> {
  const header = readTargaHeader(bytes);
  const { width, height, bits, compressed } = header;
  const extension = readExtension(bytes);
  const pixels = { data: bytes.subarray(header.pixelsAt), count: width * height, bits, compressed };
  const palette = header.type === IMAGE_TYPE.mapped ? readPalette(bytes, header, extension) : undefined;
  const format = palette ? indexedPixels(bits, palette) : directFormat(header, pixels, extension);
  const facts = { width, height, channels: format.channels, bitsPerPixel: bits };
  return {
    header: stillHeader(palette ? { ...facts, colourModel: 'palette' } : facts),
    metadata: () => blocksFromText(extension?.text ?? {}),
    ...(palette && { palette: () => palette }),
    async decode(request) {
      const raster = decode(header, pixels, formatFor(format, request));
      if (extension?.attributes === ATTRIBUTES.premultiplied && hasAlpha(raster.channels))
        removeMatte(raster, BLACK_MATTE);
      return raster;
    },
  };
}
