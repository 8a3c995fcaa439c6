import { PNG_SIGNATURE, pngChunks, writePngChunk } from '../../containers/png-chunks.ts';
import { coloursOfTriples, numberedTriples, type StoredPalette } from '../shared/stored-palette.ts';

export function pngPalette(file: Buffer): StoredPalette | undefined {
  const chunks = pngChunks(file);
  const dataOf = (name: string) => chunks.find(({ type }) => type === name)?.data;
  const [table, alphas] = [dataOf('PLTE'), dataOf('tRNS')];
  if (!table) return undefined;
  return {
    colours: coloursOfTriples(table.subarray(0, 256 * 3), (index) => alphas?.[index] ?? 255),
    numbered: () =>
      Buffer.concat([
        file.subarray(0, PNG_SIGNATURE.length),
        ...chunks
          .filter(({ type }) => ['IHDR', 'PLTE', 'IDAT', 'IEND'].includes(type))
          .map(({ type, data }) => writePngChunk(type, type === 'PLTE' ? numberedTriples(data) : data)),
      ]),
  };
}
