import { attempt } from '../../base/attempt.ts';
import { TruesizeError } from '../../base/errors.ts';
import type { Size } from '../../base/raster.ts';
import { ByteReader } from '../../bytes/byte-reader.ts';
import { bandShare } from './bands.ts';
import { type Codestream, FORMAT, MARKER, readTileParts } from './codestream.ts';

// A few bytes of a header choose how finely a picture is divided, and the decoder pays for every division.

/** What OpenJPEG was measured to hold for each, rounded up. */
const BYTES = { sample: 8, tile: 12_000, precinct: 300, codeBlock: 350 };

/** A packet takes at least a byte. The slack allows for files that were made smaller by dropping their last packets. */
const PACKETS_PER_BYTE = 4;
const FREE_PACKETS = 2 ** 17;

const MAX_LEVELS = 32;
const OWN_PRECINCTS = 1;
const LARGEST_PRECINCTS = 0xff;

/** How finely one component of one tile is divided. */
interface Divisions {
  readonly layers: number;
  readonly precincts: number;
  readonly codeBlocks: number;
}

/** From a coding style segment for all components or for one: ISO/IEC 15444-1, A.6.1 and A.6.2. */
function divisionsIn(marker: number, style: ByteReader, tile: Size): Divisions {
  const shared = marker === MARKER.coding;
  const flags = style.skip(shared ? 0 : 1).u8();
  const layers = shared ? style.skip(1).u16() : 1;
  const [levels, blockX, blockY] = style.skip(shared ? 1 : 0).bytes(5);
  let [precincts, codeBlocks] = [0, 0];
  for (let level = Math.min(levels, MAX_LEVELS); level >= 0; level--) {
    const sizes = flags & OWN_PRECINCTS ? style.u8() : LARGEST_PRECINCTS;
    const [x, y] = [sizes & 15, sizes >> 4];
    const cells = (across: number, down: number) =>
      Math.ceil(tile.width / 2 ** (level + across)) * Math.ceil(tile.height / 2 ** (level + down));
    // Above the coarsest level a precinct lies over three bands, each of half its size.
    const halving = level === levels ? 0 : 1;
    precincts += cells(x, y);
    codeBlocks += cells(Math.min(blockX + 2, x - halving), Math.min(blockY + 2, y - halving));
  }
  return { layers, precincts, codeBlocks };
}

/** The largest count of each kind of division under any coding style, since each tile and component may have its own. */
function finestDivisions(stream: Codestream): Divisions {
  const { bytes, area, grid, tileHeight } = stream;
  const tile = { width: Math.min(area.width, grid[4]), height: Math.min(area.height, tileHeight) };
  const most = { layers: 1, precincts: 1, codeBlocks: 1 };
  function readHeader(header: Buffer, end: number): void {
    const reader = new ByteReader(header, FORMAT);
    for (let marker = reader.u16(); marker !== end; marker = reader.u16()) {
      const data = reader.section(reader.u16() - 2);
      if (marker !== MARKER.coding && marker !== MARKER.componentCoding) continue;
      const found = divisionsIn(marker, data, tile);
      for (const kind of ['layers', 'precincts', 'codeBlocks'] as const)
        most[kind] = Math.max(most[kind], found[kind]);
    }
  }
  // Damage is left for decoding to report.
  attempt(() => readHeader(bytes.subarray(2), MARKER.startOfTile));
  for (const part of attempt(() => readTileParts(stream)) ?? [])
    attempt(() => readHeader(part.bytes, MARKER.startOfData));
  return most;
}

/** Refuses a file that would have the decoder look for far more packets than it can hold. */
export function checkPackets(stream: Codestream): void {
  const { layers, precincts } = finestDivisions(stream);
  const packets = stream.tiles * stream.components.length * precincts * layers;
  if (packets > FREE_PACKETS + PACKETS_PER_BYTE * stream.bytes.length) {
    throw new TruesizeError(
      'too_costly',
      `The ${FORMAT} file has too many layers and precincts for its size.`,
    );
  }
}

/** The decoder holds each sample of a band in 32 bits, at worst twice over, and the divisions of one tile at a time. */
export function scratchPerPixel(stream: Codestream): number {
  const { area, components, tiles } = stream;
  const { precincts, codeBlocks } = finestDivisions(stream);
  const pixels = area.width * area.height;
  const band = (BYTES.sample * components.length * pixels + BYTES.tile * tiles) * bandShare(stream);
  return (band + components.length * (BYTES.precinct * precincts + BYTES.codeBlock * codeBlocks)) / pixels;
}
