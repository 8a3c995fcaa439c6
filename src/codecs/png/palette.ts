import type { Colour } from '../../base/raster.ts';
import { PNG_SIGNATURE, type PngChunk, pngChunks, writePngChunk } from '../../containers/png-chunks.ts';
import { coloursOfTriples, numberedTriples, type StoredPalette } from '../shared/stored-palette.ts';

export function storedColours(chunks: readonly PngChunk[]): Colour[] | undefined {
  const dataOf = (name: string) => chunks.find(({ type }) => type === name)?.data;
  const [table, alphas] = [dataOf('PLTE'), dataOf('tRNS')];
  return table && coloursOfTriples(table.subarray(0, 256 * 3), (index) => alphas?.[index] ?? 255);
}

export function pngPalette(file: Buffer): StoredPalette | undefined {
  const chunks = pngChunks(file);
  const colours = storedColours(chunks);
  if (!colours) return undefined;
  return {
    colours,
    numbered: () =>
      Buffer.concat([
        file.subarray(0, PNG_SIGNATURE.length),
        ...chunks
          .filter(({ type }) => ['IHDR', 'PLTE', 'IDAT', 'IEND'].includes(type))
          .map(({ type, data }) => writePngChunk(type, type === 'PLTE' ? numberedTriples(data) : data)),
      ]),
  };
}
