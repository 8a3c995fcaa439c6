import { coloursOfTriples, numberedTriples, type StoredPalette } from '../shared/stored-palette.ts';
import { CONTROL, type GifFrame, gifFrames } from './frames.ts';

function partsOf(file: Buffer, page: number): Pick<GifFrame, 'table' | 'control'> {
  let index = 0;
  for (const frame of gifFrames(file)) if (index++ === page) return frame;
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
