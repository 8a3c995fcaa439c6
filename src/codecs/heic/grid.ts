import { composeTurns, NO_TURN, type Turn, turnForDegrees } from '../../base/orientation.ts';
import { areaOf, type Size, sameSize } from '../../base/raster.ts';
import { ByteReader } from '../../bytes/byte-reader.ts';
import { type HeifMeta, propertiesOf } from '../../containers/heif-items.ts';
import { type Box, findBox } from '../../containers/iso-boxes.ts';
import { declineUnless } from '../shared/declined.ts';
import { inheritedProperties, storedSize, TRANSFORMS } from '../shared/heif-images.ts';
import { allowedPixels } from './libheif.ts';
import { readSequence, unitsIn } from './parameters.ts';
import type { Tile } from './task.ts';

/** A picture whose tiles we can decode one by one. Its size is as stored, before the `turn`. */
export interface Grid extends Size {
  readonly tiles: readonly Tile[];
  readonly turn: Turn;
  readonly fullRange: boolean;
}

/** Rec. 601's matrix has two numbers (H.273), and is also what "unspecified" is taken for. */
const JFIF_MATRICES = [2, 5, 6];
/** A coded picture is filled out to whole blocks, of at most this side. */
const LARGEST_BLOCK = 64;
/** The types of the units that are parameter sets (H.265, table 7-1). */
const PARAMETER_SETS = [32, 33, 34];
/** The offset in `hvcC` of the size of each unit's length, less one. */
const LENGTH_SIZE = 21;

/** A mirroring's lowest bit is 0 to exchange top and bottom, and a rotation counts quarter turns anticlockwise. */
function turnOf({ type, data }: Box): Turn {
  declineUnless(type !== 'clap');
  return type === 'irot'
    ? turnForDegrees(-90 * (data[0] & 3))
    : { ...NO_TURN, [data[0] & 1 ? 'flipX' : 'flipY']: true };
}

const transformsOf = (meta: HeifMeta, id: number): Box[] =>
  propertiesOf(meta, id).filter(({ type }) => TRANSFORMS.includes(type));

function dataOf({ extents }: HeifMeta, id: number): Buffer {
  const parts = extents.get(id);
  declineUnless(parts?.length === 1);
  return parts[0];
}

function readTile(meta: HeifMeta, id: number): Omit<Tile, 'left' | 'top'> {
  const settings = findBox(propertiesOf(meta, id), 'hvcC');
  declineUnless(settings);
  const size = storedSize(meta, id, 'HEIC');
  const coded = readSequence(settings);
  declineUnless(coded?.isUsual && size.width % 2 === 0 && size.height % 2 === 0);
  declineUnless(coded.width <= size.width + LARGEST_BLOCK && coded.height <= size.height + LARGEST_BLOCK);
  const units = unitsIn(settings);
  const lengthSize = 1 + (settings[LENGTH_SIZE] & 3);
  for (const reader = new ByteReader(dataOf(meta, id), 'HEIC'); reader.remaining > 0; ) {
    const unit = reader.bytes(reader.bytes(lengthSize).readUIntBE(0, lengthSize));
    // Another parameter set could describe a picture of any size or depth.
    declineUnless(unit.length > 0 && !PARAMETER_SETS.includes(unit[0] >> 1));
    units.push(unit);
  }
  return { ...size, units };
}

/** ISO/IEC 23008-12, section 6.6.2.3. A picture that is not derived counts as a grid of one tile. */
function layoutOf(meta: HeifMeta, id: number, size: Size): { ids: readonly number[]; across: number } {
  const kind = meta.items.find((item) => item.id === id)?.type;
  if (kind === 'hvc1') return { ids: [id], across: 1 };
  declineUnless(kind === 'grid');
  const reader = new ByteReader(dataOf(meta, id), 'HEIC');
  const [version, flags, down, across] = [reader.u8(), reader.u8(), reader.u8() + 1, reader.u8() + 1];
  const [width, height] = [0, 1].map(() => (flags & 1 ? reader.u32() : reader.u16()));
  const ids = meta.references.find(({ type, from }) => type === 'dimg' && from === id)?.to;
  declineUnless(version === 0 && sameSize(size, { width, height }) && ids?.length === across * down);
  declineUnless(ids.every((tile) => transformsOf(meta, tile).length === 0));
  return { ids, across };
}

/** A `colr` box outranks what the video stream says. */
function codingOfColours(properties: readonly Box[]): { matrix: number; fullRange: boolean } | undefined {
  const codes = properties.find(
    ({ type, data }) => type === 'colr' && data.toString('latin1', 0, 4) === 'nclx',
  )?.data;
  if (codes) return { matrix: codes.readUInt16BE(8), fullRange: codes[10] >= 0x80 };
  const settings = findBox(properties, 'hvcC');
  return settings && readSequence(settings);
}

/** Throws unless the picture is as phones write it: 8 bits, halved chroma, Rec. 601's matrix and no crop. */
export function readGrid(meta: HeifMeta, id: number): Grid {
  const size = storedSize(meta, id, 'HEIC');
  const { ids, across } = layoutOf(meta, id, size);
  const colours = codingOfColours(inheritedProperties(meta, id));
  declineUnless(colours && JFIF_MATRICES.includes(colours.matrix));
  const tiles = ids.map((tileId, i): Tile => {
    const tile = readTile(meta, tileId);
    return { ...tile, left: (i % across) * tile.width, top: Math.floor(i / across) * tile.height };
  });
  const covered = { width: across * tiles[0].width, height: (ids.length / across) * tiles[0].height };
  declineUnless(tiles.every((tile) => sameSize(tile, tiles[0])));
  declineUnless(
    covered.width >= size.width && covered.height >= size.height && areaOf(covered) <= allowedPixels(size),
  );
  const turn = transformsOf(meta, id).map(turnOf).reduce(composeTurns, NO_TURN);
  return { ...size, tiles, turn, fullRange: colours.fullRange };
}
