import { uint16s, uint32s } from '../bytes/big-endian.ts';
import { writeFullBox } from './iso-boxes.ts';

export interface StoredItem {
  readonly id: number;
  readonly data: Uint8Array;
}

/** Writes the locations of items that lie end to end from `start`. Each has one extent, with a 32-bit offset and length. */
export function writeLocations(items: readonly StoredItem[], start: number): Buffer {
  let end = start;
  const entries = items.flatMap(({ id, data }) => {
    end += data.length;
    return [uint16s(id, 0, 1), uint32s(end - data.length, data.length)];
  });
  return writeFullBox('iloc', 0, 0, uint16s(0x4400, items.length), ...entries);
}
