import { uint16s, uint32s } from '../../bytes/big-endian.ts';
import {
  type Codestream,
  GRID_OFFSET,
  isSubsampled,
  MARKER,
  readCodestream,
  readMainHeader,
  readTileParts,
} from './codestream.ts';

const BAND_PIXELS = 2 ** 24;

/** The offset of the tile's number in a tile part. */
const TILE_NUMBER_OFFSET = 4;

/** Indexes of tile and packet lengths. They would be wrong in a band, and nothing needs them. */
const LENGTH_INDEXES = [0xff55, 0xff57];

function withoutIndexes(header: Buffer): Buffer {
  const kept = [header.subarray(0, 2)];
  for (let at = 2; at < header.length; ) {
    const segment = header.subarray(at, at + 2 + header.readUInt16BE(at + 2));
    if (!LENGTH_INDEXES.includes(segment.readUInt16BE(0))) kept.push(segment);
    at += segment.length;
  }
  return Buffer.concat(kept);
}

const tileRowsInBand = ({ area, tileHeight }: Codestream): number =>
  Math.max(1, Math.floor(BAND_PIXELS / (area.width * tileHeight)));

/** The part of the image that is decoded at once. */
export function bandShare(stream: Codestream): number {
  if (stream.components.some(isSubsampled)) return 1;
  return Math.min(1, (tileRowsInBand(stream) * stream.tileHeight) / stream.area.height);
}

/**
 * A large tiled image as several codestreams of whole rows of tiles, from the top, so that the decoder
 * never holds all of it. Tiles keep their places on the reference grid, on which their coding depends.
 */
export function* bandsOf(stream: Codestream): Generator<Codestream> {
  const parts = readTileParts(stream);
  const [right, bottom, left, top, tileWidth, tileHeight, tileLeft, tileTop] = stream.grid;
  const across = Math.ceil((right - tileLeft) / tileWidth);
  const rows = tileRowsInBand(stream);
  const { segments, rest } = readMainHeader(stream.bytes);
  if (bandShare(stream) === 1 || segments.has(MARKER.packedHeaders)) {
    yield stream;
    return;
  }
  const header = withoutIndexes(stream.bytes.subarray(0, rest.position));
  for (let first = 0, y = tileTop; y < bottom; first += rows * across, y += rows * tileHeight) {
    const end = Math.min(bottom, y + rows * tileHeight);
    header.set(uint32s(right, end, left, Math.max(top, y), tileWidth, tileHeight, tileLeft, y), GRID_OFFSET);
    const renumbered = parts
      .filter(({ tile }) => tile >= first && tile < first + rows * across)
      .flatMap(({ tile, bytes }) => [
        bytes.subarray(0, TILE_NUMBER_OFFSET),
        uint16s(tile - first),
        bytes.subarray(TILE_NUMBER_OFFSET + 2),
      ]);
    yield readCodestream(Buffer.concat([header, ...renumbered, uint16s(MARKER.end)]));
  }
}
