import { damaged, unsupported } from '../../base/errors.ts';
import type { Size } from '../../base/raster.ts';
import { ByteReader } from '../../bytes/byte-reader.ts';
import { checkCount } from '../../bytes/count.ts';
import type { Chromaticities } from '../../colour/primaries.ts';
import type { Rectangle } from '../shared/changes.ts';
import { checkSize } from '../shared/sizes.ts';

export const FORMAT = 'OpenEXR';
export const SIGNATURE = '\x76\x2f\x31\x01';

export const SAMPLE_TYPE = { integer: 0, half: 1, float: 2 } as const;

export interface Channel {
  readonly name: string;
  readonly type: number;
  /** Lossy methods take its values as they are, and not by their logarithms. */
  readonly perceptual: boolean;
  /** The channel has a sample wherever a pixel's coordinates are multiples of these steps. */
  readonly xStep: number;
  readonly yStep: number;
}

export const bytesIn = ({ type }: Channel): number => (type === SAMPLE_TYPE.half ? 2 : 4);

/** One picture of a file. */
export interface Part {
  readonly channels: readonly Channel[];
  readonly compression: number;
  /** The data window is where the part has pixels, and the display window is what is shown. */
  readonly dataWindow: Rectangle;
  readonly displayWindow: Rectangle;
  readonly tile?: Size;
  readonly chromaticities?: Chromaticities;
  /** Its pixels are lists of samples at several depths. */
  readonly deep: boolean;
  /** Only a file with several parts states this. */
  readonly chunkCount: number;
}

export interface ExrFile {
  readonly parts: readonly Part[];
  readonly multipart: boolean;
  /** Where the parts' tables of offsets start. */
  readonly tables: number;
}

const TILED = 0x200;
const DEEP = 0x800;
const MULTIPART = 0x1000;
const MOST_PARTS = 1024;
const MOST_FIELDS = 4096;

export const readerOf = (bytes: Uint8Array): ByteReader => new ByteReader(bytes, FORMAT, 'little');

export function readName(reader: ByteReader): string {
  const length = reader.data.subarray(reader.position, reader.position + 256).indexOf(0);
  return reader.latin1(length < 0 ? Infinity : length + 1).slice(0, -1);
}

/** A list of named fields ends with an empty name. */
function readList<T>(reader: ByteReader, what: string, readField: (name: string) => T): T[] {
  const fields: T[] = [];
  for (let name = readName(reader); name; name = readName(reader))
    checkCount(FORMAT, fields.push(readField(name)), MOST_FIELDS, what);
  return fields;
}

function readChannels(reader: ByteReader): Channel[] {
  return readList(reader, 'channels', (name) => {
    const type = reader.u32();
    const perceptual = reader.u8() > 0;
    const xStep = reader.skip(3).i32();
    const yStep = reader.i32();
    if (type > SAMPLE_TYPE.float || xStep < 1 || yStep < 1)
      throw damaged(FORMAT, 'a channel is of no known kind');
    return { name, type, perceptual, xStep, yStep };
  });
}

function readWindow(reader: ByteReader): Rectangle {
  const [left, top] = [reader.i32(), reader.i32()];
  const window = { left, top, width: reader.i32() - left + 1, height: reader.i32() - top + 1 };
  checkSize(FORMAT, window);
  return window;
}

function partOf(attributes: ReadonlyMap<string, ByteReader>, flags: number): Part {
  function required(name: string): ByteReader {
    const value = attributes.get(name);
    if (!value) throw damaged(FORMAT, `it has no ${name} attribute`);
    return value;
  }
  const [tiles, colours, kind] = ['tiles', 'chromaticities', 'type'].map((name) => attributes.get(name));
  const type = kind?.latin1(kind.remaining);
  const tile =
    tiles && (type ? type === 'tiledimage' : flags & TILED)
      ? { width: tiles.u32(), height: tiles.u32() }
      : undefined;
  if (tile) checkSize(FORMAT, tile);
  return {
    channels: readChannels(required('channels')),
    compression: required('compression').u8(),
    dataWindow: readWindow(required('dataWindow')),
    displayWindow: readWindow(required('displayWindow')),
    tile,
    chromaticities: colours && Array.from({ length: 8 }, () => colours.f32()),
    deep: flags & MULTIPART ? type?.startsWith('deep') === true : (flags & DEEP) !== 0,
    chunkCount: flags & MULTIPART ? required('chunkCount').u32() : 0,
  };
}

export function readExrFile(bytes: Buffer): ExrFile {
  const reader = readerOf(bytes).skip(SIGNATURE.length);
  const flags = reader.u32();
  if ((flags & 255) > 2) throw unsupported(FORMAT, `version ${flags & 255} of the format`);
  const multipart = (flags & MULTIPART) !== 0;
  const parts: Part[] = [];
  do {
    const attributes = readList(reader, 'attributes', (name) => {
      readName(reader);
      return [name, reader.section(reader.u32())] as const;
    });
    checkCount(FORMAT, parts.push(partOf(new Map(attributes), flags)), MOST_PARTS, 'parts');
  } while (multipart && bytes[reader.position] !== 0);
  return { parts, multipart, tables: reader.position + Number(multipart) };
}
