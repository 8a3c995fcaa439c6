import { gifBlocks } from '../../containers/gif-blocks.ts';
import { coloursOfTriples, numberedTriples, type StoredPalette } from '../shared/stored-palette.ts';

/** The extension that names a frame's clear index, and the places of its fields. */
export const CONTROL = { label: 0xf9, flags: 2, clearIndex: 5, hasClearIndex: 1 };

/** Views of a frame's colour table, and of its control extension if that names a clear index. */
function partsOf(file: Buffer, page: number): { table?: Buffer; control?: Buffer } {
  let control: Buffer | undefined;
  let frame = 0;
  for (const block of gifBlocks(file)) {
    if (block.kind === 'image') {
      if (frame++ === page) return { table: block.colourTable, control };
      control = undefined;
    } else if (block.bytes[0] === CONTROL.label && block.bytes[CONTROL.flags] & CONTROL.hasClearIndex) {
      control = block.bytes;
    }
  }
  return {};
}

export function gifPalette(file: Buffer, page: number): StoredPalette | undefined {
  const { table, control } = partsOf(file, page);
  if (!table) return undefined;
  return {
    colours: coloursOfTriples(table, (index) => (index === control?.[CONTROL.clearIndex] ? 0 : 255)),
    numbered() {
      const copy = Buffer.from(file);
      const parts = partsOf(copy, page);
      parts.table?.set(numberedTriples(table));
      if (parts.control) parts.control[CONTROL.flags] &= ~CONTROL.hasClearIndex;
      return copy;
    },
  };
}
