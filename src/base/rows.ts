import { readSync } from 'node:fs';
import {
  bytesOf,
  bytesPerSample,
  type Channels,
  createRaster,
  plainBytesOf,
  type Raster,
  type SampleType,
  type Size,
  sampleTypeOf,
} from './raster.ts';

export interface PixelShape extends Size {
  readonly channels: Channels;
  readonly type: SampleType;
}

/** Pixels that lie in an open file, row after row from `offset`. It is plain data, so any thread can use it. */
export interface Spool extends PixelShape {
  readonly descriptor: number;
  readonly offset: number;
}

export interface OpenSpool {
  readonly spool: Spool;
  close(): void;
}

/** A picture whose rows are decoded as they are read. */
export interface RowStream extends PixelShape {
  /** The rows that the decoder holds, where that is more than a few. */
  readonly bufferedRows?: number;
  /** Returns a function that gives the next rows, perhaps none. They stay valid until it is called again. */
  openRows(): () => Uint8Array;
}

/** Source pixels, wherever they are held. */
export interface Rows extends PixelShape {
  readonly spool?: Spool;
  /** Copies `count` pixels of row `y`, from column `x`, to `target` at the byte offset `at`. */
  copy(x: number, y: number, count: number, target: Uint8Array, at: number): void;
}

export interface StridedRaster extends Raster {
  /** Samples from the start of one row to the start of the next. Default: width × channels. */
  readonly stride?: number;
}

export const pixelBytesOf = ({ channels, type }: PixelShape): number => channels * bytesPerSample(type);

/** Below this, a loop is quicker than making a view to copy from. */
const SHORT_COPY = 48;

/** `bytes` holds the rows from `top` on, `rowBytes` apart. */
export function rowsInMemory(shape: PixelShape, bytes: Uint8Array, rowBytes: number, top = 0): Rows {
  const pixelBytes = pixelBytesOf(shape);
  const copy: Rows['copy'] = (x, y, count, target, at) => {
    const start = (y - top) * rowBytes + x * pixelBytes;
    const length = count * pixelBytes;
    if (length > SHORT_COPY) target.set(bytes.subarray(start, start + length), at);
    else for (let i = 0; i < length; i++) target[at + i] = bytes[start + i];
  };
  return { ...shape, copy };
}

export function rowsOf({ data, width, height, channels, stride = width * channels }: StridedRaster): Rows {
  return rowsInMemory(
    { width, height, channels, type: sampleTypeOf(data) },
    plainBytesOf(data),
    stride * data.BYTES_PER_ELEMENT,
  );
}

export function rowsInFile(spool: Spool): Rows {
  const { width, height, channels, type, descriptor, offset } = spool;
  const pixelBytes = pixelBytesOf(spool);
  const copy: Rows['copy'] = (x, y, count, target, at) => {
    const length = count * pixelBytes;
    const read = readSync(descriptor, target, at, length, offset + (y * width + x) * pixelBytes);
    if (read !== length) throw new Error('The file of decoded rows is shorter than its picture.');
  };
  return { width, height, channels, type, spool, copy };
}

/** Gives access to a stream's rows. A row stays available until one more than `lookBack` rows below it is asked for. */
export function rowsInStream(stream: RowStream, lookBack: number): Rows {
  const { width, height, channels, type } = stream;
  const pixelBytes = pixelBytesOf(stream);
  const rowBytes = width * pixelBytes;
  const earlier = new Uint8Array(Math.min(height, lookBack) * rowBytes);
  const placeOf = (y: number) => (y * rowBytes) % earlier.length;
  const nextRows = stream.openRows();
  let [rows, top, bottom]: [Uint8Array, number, number] = [new Uint8Array(), 0, 0];

  function advance(): void {
    for (let y = Math.max(top, bottom - lookBack); y < bottom; y++)
      earlier.set(rows.subarray((y - top) * rowBytes, (y - top + 1) * rowBytes), placeOf(y));
    rows = nextRows();
    [top, bottom] = [bottom, bottom + rows.length / rowBytes];
  }

  const copy: Rows['copy'] = (x, y, count, target, at) => {
    while (y >= bottom) advance();
    if (y < top - lookBack) throw new Error('A row was asked for after its stream had let go of it.');
    const start = (y < top ? placeOf(y) : (y - top) * rowBytes) + x * pixelBytes;
    target.set((y < top ? earlier : rows).subarray(start, start + count * pixelBytes), at);
  };
  return { width, height, channels, type, copy };
}

export function rasterOfStream(stream: RowStream): Raster {
  const raster = createRaster(stream, stream.channels, stream.type);
  const [bytes, nextRows] = [bytesOf(raster.data), stream.openRows()];
  for (let at = 0; at < bytes.length; ) {
    const rows = nextRows();
    bytes.set(rows, at);
    at += rows.length;
  }
  return raster;
}
