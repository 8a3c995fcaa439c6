import type { Colour } from '../../base/raster.ts';
import type { Reader } from '../reader.ts';

export interface StoredPalette {
  readonly colours: readonly Colour[];
  /** A copy of the file in which entry `i` is the opaque grey `i`. */
  numbered(): Buffer;
}

/** Red, green and blue bytes, one entry after another. */
export const coloursOfTriples = (table: Uint8Array, alphaOf: (index: number) => number): Colour[] =>
  Array.from({ length: Math.floor(table.length / 3) }, (_, i) => [
    table[i * 3],
    table[i * 3 + 1],
    table[i * 3 + 2],
    alphaOf(i),
  ]);

export const numberedTriples = (table: Uint8Array): Uint8Array =>
  new Uint8Array(table.length).map((_, i) => i / 3);

/**
 * Adds the palette and the indices to a reader that only gives colours. A colour does not identify an index when
 * entries repeat, so to get indices it decodes a copy of the file in which each entry holds its own number.
 */
export const withPalette = (
  reader: Reader,
  find: (bytes: Buffer, page: number) => StoredPalette | undefined,
): Reader => ({
  ...reader,
  async open(bytes, page) {
    const image = await reader.open(bytes, page);
    if (image.header.colourModel !== 'palette') return image;
    return {
      ...image,
      palette: () => find(bytes, page)?.colours ?? [],
      async decode(request) {
        const numbered = request?.indices ? find(bytes, page)?.numbered() : undefined;
        return numbered ? (await reader.open(numbered, page)).decode() : image.decode(request);
      },
    };
  },
});
