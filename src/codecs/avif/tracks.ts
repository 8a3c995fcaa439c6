import { damaged } from '../../base/errors.ts';
import type { Size } from '../../base/raster.ts';
import { ByteReader, hasText } from '../../bytes/byte-reader.ts';
import { type Box, findBox, readBoxes } from '../../containers/iso-boxes.ts';
import { ALPHA_URN } from '../shared/heif-images.ts';

// The movie boxes of ISO/IEC 14496-12, as far as an image sequence uses them.

interface Sample {
  readonly data: Buffer;
  /** Milliseconds. */
  readonly delay: number;
  /** The sample from which decoding must start to reach this one. */
  readonly key: number;
}

export interface Track extends Size {
  readonly isAlpha: boolean;
  /** Its colours were multiplied by the alpha track. */
  readonly premultiplied: boolean;
  /** The decoder's settings and the colour description. */
  readonly properties: readonly Box[];
  readonly samples: readonly Sample[];
  readonly loop: number;
}

const VISUAL_ENTRY_BYTES = 78;
const MAX_SAMPLES = 2 ** 18;
const MAX_LOOPS = 0xffff;

const inside = (boxes: readonly Box[], ...path: string[]): readonly Box[] =>
  path.reduce((level, type) => readBoxes(findBox(level, type) ?? Buffer.alloc(0)), boxes);

/**
 * Gives a reader that stands after the box's version and flags, and a function that reads times, whose size depends on
 * the version.
 */
function fields(boxes: readonly Box[], type: string) {
  const data = findBox(boxes, type);
  if (!data) throw damaged('AVIF', `its sequence is cut short, or has no ${type} box`);
  const reader = new ByteReader(data, 'AVIF').skip(4);
  const timeBytes = data[0] === 1 ? 8 : 4;
  return { reader, timeBytes, flags: data[3], time: () => (timeBytes === 8 ? reader.u64() : reader.u32()) };
}

function entries<Entry>(reader: ByteReader, read: () => Entry): Entry[] {
  const length = reader.u32();
  if (length > MAX_SAMPLES) throw damaged('AVIF', 'its sequence lists too many frames');
  return Array.from({ length }, read);
}

function table<Entry>(boxes: readonly Box[], type: string, read: (reader: ByteReader) => Entry): Entry[] {
  const { reader } = fields(boxes, type);
  return entries(reader, () => read(reader));
}

/** Samples lie end to end in chunks, and runs of chunks hold equal numbers of them. */
function readData(file: Buffer, tables: readonly Box[]): Buffer[] {
  const { reader } = fields(tables, 'stsz');
  const commonSize = reader.u32();
  const sizes = entries(reader, () => commonSize || reader.u32());
  const chunks = findBox(tables, 'co64')
    ? table(tables, 'co64', (r) => r.u64())
    : table(tables, 'stco', (r) => r.u32());
  const runs = new Map(table(tables, 'stsc', (r) => [r.u32(), r.section(8).u32()] as const));
  const source = new ByteReader(file, 'AVIF');
  const data: Buffer[] = [];
  let perChunk = 0;
  for (const [index, offset] of chunks.entries()) {
    perChunk = runs.get(index + 1) ?? perChunk;
    source.seek(offset);
    for (const size of sizes.slice(data.length, data.length + perChunk)) data.push(source.bytes(size));
  }
  const total = sizes.reduce((sum, size) => sum + size, 0);
  if (data.length === 0 || data.length < sizes.length || total > file.length) {
    throw damaged('AVIF', 'the frames of its sequence are missing, or overlap');
  }
  return data;
}

function readSamples(file: Buffer, media: readonly Box[], tables: readonly Box[]): Sample[] {
  const { reader, timeBytes } = fields(media, 'mdhd');
  const perSecond = reader.skip(2 * timeBytes).u32() || 1;
  const times = table(tables, 'stts', (r) => ({ left: r.u32(), ticks: r.u32() }));
  const keys = findBox(tables, 'stss') && new Set(table(tables, 'stss', (r) => r.u32() - 1));
  let [run, key] = [0, 0];
  return readData(file, tables).map((data, index) => {
    while (run < times.length - 1 && times[run].left-- <= 0) run++;
    if (!keys || keys.has(index)) key = index;
    return { data, key, delay: Math.round(((times[run]?.ticks ?? 0) * 1000) / perSecond) };
  });
}

/** An edit list that repeats fills the track's duration. Without one, browsers loop for ever. */
function readLoop(track: readonly Box[]): number {
  const edits = inside(track, 'edts');
  if (!findBox(edits, 'elst')) return 0;
  const [list, header] = [fields(edits, 'elst'), fields(track, 'tkhd')];
  if (!(list.flags & 1)) return 1;
  list.reader.skip(4);
  header.reader.skip(2 * header.timeBytes + 8);
  const [duration, once] = [header.time(), list.time()];
  const times = Math.ceil(duration / once);
  return duration !== 0xffffffff && times <= MAX_LOOPS ? times : 0;
}

function readTrack(file: Buffer, track: readonly Box[]): Track | undefined {
  const media = inside(track, 'mdia');
  const tables = inside(media, 'minf', 'stbl');
  const entry = findBox(readBoxes(findBox(tables, 'stsd')?.subarray(8) ?? Buffer.alloc(0)), 'av01');
  if (!entry) return undefined;
  const reader = new ByteReader(entry, 'AVIF').skip(24);
  const properties = readBoxes(entry.subarray(VISUAL_ENTRY_BYTES));
  const references = inside(track, 'tref');
  const auxiliary = findBox(references, 'auxl') !== undefined;
  const kind = findBox(properties, 'auxi');
  if (auxiliary && kind && !hasText(kind, 4, ALPHA_URN)) return undefined;
  const [width, height] = [reader.u16(), reader.u16()];
  return {
    width,
    height,
    properties,
    isAlpha: auxiliary,
    premultiplied: findBox(references, 'prem') !== undefined,
    samples: readSamples(file, media, tables),
    loop: readLoop(track),
  };
}

/** A real file has at most colour, alpha, a thumbnail of each, and sound. */
const MAX_TRACKS = 8;

export const readTracks = (file: Buffer): Track[] =>
  inside(readBoxes(file), 'moov')
    .filter(({ type }) => type === 'trak')
    .slice(0, MAX_TRACKS)
    .flatMap(({ data }) => readTrack(file, readBoxes(data)) ?? []);
