import { damaged, TruesizeError, unsupported } from '../../base/errors.ts';
import { channelsFor, createRaster, type Raster } from '../../base/raster.ts';
import { convertPrimariesInPlace } from '../../colour/light.ts';
import { sameChromaticities, XYZ_CHROMATICITIES } from '../../colour/primaries.ts';
import type { SourceImage } from '../reader.ts';
import { checkRoom } from '../shared/sizes.ts';
import { stillHeader } from '../shared/still.ts';
import { type Chunk, chunkBytes, chunkOf, floatsOf, type Plane } from './chunk.ts';
import { chooseChannels, chromaToRgbInPlace, type Shown, toStraightAlpha } from './colours.ts';
import { bytesIn, type ExrFile, FORMAT, type Part, readExrFile, readerOf } from './header.ts';
import { methodOf } from './methods.ts';
import { splitRows } from './zip.ts';

/**
 * Hidden passes and pixels outside the display window are decoded too. These keep that work in proportion to the pixel
 * limit.
 */
const MAX_BYTES_PER_PIXEL = 1024;
const SPARE_BYTES = 2 ** 27;
const MAX_CHUNK_BYTES = 2 ** 28;

/** A chunk is copied this often as it is inflated, sorted and widened. */
const CHUNK_COPIES = 4;

function gridOf({ tile, dataWindow, displayWindow, compression, channels }: Part) {
  const { width, height } = tile ?? { width: dataWindow.width, height: methodOf(compression).rows };
  const pixelBytes = channels.reduce((sum, channel) => sum + bytesIn(channel), 0);
  const bytes = Math.min(width, dataWindow.width) * Math.min(height, dataWindow.height) * pixelBytes;
  const allowed = MAX_BYTES_PER_PIXEL * displayWindow.width * displayWindow.height + SPARE_BYTES;
  if (bytes > MAX_CHUNK_BYTES || dataWindow.width * dataWindow.height * pixelBytes > allowed)
    throw new TruesizeError(
      'too_costly',
      `The ${FORMAT} file has too many channels, or too many pixels that are not shown.`,
    );
  const across = Math.ceil(dataWindow.width / width);
  return { width, height, across, count: across * Math.ceil(dataWindow.height / height), bytes };
}

/** The chunks of the full size, which in a pyramid of tiles come first. */
function* storedChunks(
  bytes: Buffer,
  { parts, multipart, tables }: ExrFile,
  index: number,
): Generator<[Chunk, Buffer]> {
  const { dataWindow: window, channels, tile } = parts[index];
  const grid = gridOf(parts[index]);
  const before = parts.slice(0, index).reduce((sum, { chunkCount }) => sum + chunkCount, 0);
  const table = readerOf(bytes).seek(tables + 8 * before);
  const reader = readerOf(bytes);
  checkRoom(table, 8 * grid.count);
  for (let i = 0; i < grid.count; i++) {
    const [column, row] = [i % grid.across, Math.floor(i / grid.across)];
    const [x, y] = [column * grid.width, row * grid.height];
    const size = {
      width: Math.min(grid.width, window.width - x),
      height: Math.min(grid.height, window.height - y),
    };
    const expected = [...(multipart ? [index] : []), ...(tile ? [column, row, 0, 0] : [window.top + y])];
    reader.seek(table.u64());
    if (expected.some((field) => reader.i32() !== field))
      throw damaged(FORMAT, 'it is unfinished, or a chunk is not where its table says');
    yield [
      chunkOf({ left: window.left + x, top: window.top + y, ...size }, channels),
      reader.bytes(reader.u32()),
    ];
  }
}

/** A subsampled channel's samples fill the pixels up to the next ones. */
function placePlane(
  raster: Raster,
  target: number,
  { displayWindow: shown }: Part,
  chunk: Chunk,
  plane: Plane,
  floats: Float32Array,
): void {
  const { data, channels } = raster;
  const { xStep, yStep } = plane.channel;
  const left = Math.ceil(chunk.left / xStep) * xStep - shown.left;
  const top = Math.ceil(chunk.top / yStep) * yStep - shown.top;
  const right = Math.min(shown.width, left + plane.width * xStep);
  const bottom = Math.min(shown.height, top + plane.height * yStep);
  for (let y = Math.max(0, top); y < bottom; y++) {
    const from = Math.floor((y - top) / yStep) * plane.width;
    for (let x = Math.max(0, left); x < right; x++)
      data[(y * shown.width + x) * channels + target] = floats[from + (((x - left) / xStep) | 0)];
  }
}

function decodePart(
  bytes: Buffer,
  file: ExrFile,
  index: number,
  { colours, alpha, isChroma }: Shown,
): Raster {
  const part = file.parts[index];
  const raster = createRaster(
    part.displayWindow,
    channelsFor(colours.length === 1, alpha !== undefined),
    'float32',
  );
  const { expand } = methodOf(part.compression);
  for (const [chunk, data] of storedChunks(bytes, file, index)) {
    // A chunk that compression would not shorten is stored as it is.
    const samples = (data.length === chunkBytes(chunk) ? splitRows : expand)(data, chunk);
    for (const [i, plane] of chunk.planes.entries()) {
      const target = [...colours, alpha].indexOf(plane.channel);
      if (target >= 0) placePlane(raster, target, part, chunk, plane, floatsOf(samples[i], plane.channel));
    }
  }
  if (isChroma) chromaToRgbInPlace(raster, part.chromaticities);
  // XYZ is absolute, so its white point is not adapted.
  convertPrimariesInPlace(
    raster,
    part.chromaticities,
    !sameChromaticities(part.chromaticities ?? [], XYZ_CHROMATICITIES),
  );
  if (alpha) toStraightAlpha(raster);
  return raster;
}

/** Each part is a page. */
export async function openExr(bytes: Buffer, page: number): Promise<SourceImage> {
  const file = readExrFile(bytes);
  const index = page < file.parts.length ? page : 0;
  const part = file.parts[index];
  if (part.deep) throw unsupported(FORMAT, 'deep pixels');
  const shown = chooseChannels(part.channels);
  const { width, height } = part.displayWindow;
  return {
    header: stillHeader({
      width,
      height,
      channels: channelsFor(shown.colours.length === 1, shown.alpha !== undefined),
      sampleType: 'float32',
      linearLight: true,
      bitsPerPixel: [...shown.colours, shown.alpha].reduce(
        (sum, channel) => sum + (channel ? 8 * bytesIn(channel) : 0),
        0,
      ),
      frames: file.parts.length,
      scratchPerPixel: (CHUNK_COPIES * gridOf(part).bytes) / (width * height),
    }),
    metadata: () => ({}),
    decode: async () => decodePart(bytes, file, index, shown),
  };
}
