import type { Colour } from '../../base/raster.ts';
import { numberEntry, numbersOf, readIfd, readTiffHeader } from '../../containers/ifd.ts';
import { TIFF_TAG } from '../../containers/tiff-tags.ts';
import type { StoredPalette } from '../shared/stored-palette.ts';
import { pageOffsets } from './read/pages.ts';

export function tiffPalette(file: Buffer, page: number): StoredPalette | undefined {
  const tiff = readTiffHeader(file);
  const directory = readIfd(tiff, pageOffsets(tiff)[page] ?? tiff.first);
  const map = directory.entries.find(({ tag }) => tag === TIFF_TAG.colorMap);
  if (!map || map.count > 3 * 256) return undefined;
  // All the reds come first, then the greens and the blues.
  const values = numbersOf(map, tiff.order);
  const count = Math.floor(values.length / 3);
  // Some writers store 8-bit values where the standard asks for 16; libtiff makes the same guess.
  const shift = values.some((value) => value > 255) ? 8 : 0;
  return {
    colours: Array.from(
      { length: count },
      (_, i): Colour => [values[i] >> shift, values[count + i] >> shift, values[2 * count + i] >> shift, 255],
    ),
    numbered() {
      const copy = Buffer.from(file);
      const greys = numberEntry(
        map.tag,
        'short',
        values.map((_, i) => (i % count) * 257),
        tiff.order,
      ).value;
      copy.set(greys.subarray(0, map.value.length), map.value.byteOffset - file.byteOffset);
      return copy;
    },
  };
}
