import { attempt } from '../../base/attempt.ts';
import { startLibheif } from './libheif.ts';
import type { Tile, TileTask } from './task.ts';

/** libde265's C interface, which libheif's build exports too. Pointers are numbers. */
interface Libde265 {
  readonly HEAPU8: Uint8Array;
  readonly HEAPU32: Uint32Array;
  _malloc(size: number): number;
  _free(address: number): void;
  _de265_new_decoder(): number;
  _de265_free_decoder(decoder: number): void;
  /** The 64 bits of the time are two numbers. */
  _de265_push_NAL(decoder: number, data: number, length: number, ...timeAndUserData: [0, 0, 0]): number;
  _de265_flush_data(decoder: number): number;
  _de265_decode(decoder: number, hasMore: number): number;
  _de265_get_next_picture(decoder: number): number;
  _de265_get_image_width(image: number, plane: number): number;
  _de265_get_image_height(image: number, plane: number): number;
  _de265_get_image_plane(image: number, plane: number, stride: number): number;
}

function decodePicture(library: Libde265, decoder: number, { units }: Tile, word: number): number {
  for (const unit of units) {
    const data = library._malloc(unit.length) >>> 0;
    if (!data) return 0;
    library.HEAPU8.set(unit, data);
    const fault = library._de265_push_NAL(decoder, data, unit.length, 0, 0, 0);
    library._free(data);
    if (fault) return 0;
  }
  library._de265_flush_data(decoder);
  while (library._de265_decode(decoder, word) === 0) {
    const image = library._de265_get_next_picture(decoder);
    if (image || !library.HEAPU32[word >>> 2]) return image;
  }
  return 0;
}

function decodeTile(library: Libde265, { tiles, planes, pitch, done }: TileTask, index: number): void {
  const tile = tiles[index];
  const [decoder, word] = [library._de265_new_decoder(), library._malloc(4)];
  const image = decodePicture(library, decoder, tile, word);
  if (
    image &&
    library._de265_get_image_width(image, 0) === tile.width &&
    library._de265_get_image_height(image, 0) === tile.height
  ) {
    for (const [plane, samples] of planes.entries()) {
      const step = plane === 0 ? 1 : 2;
      const start = library._de265_get_image_plane(image, plane, word) >>> 0;
      const stride = library.HEAPU32[word >>> 2];
      for (let y = 0, from = start; y < tile.height / step; y++, from += stride)
        samples.set(
          library.HEAPU8.subarray(from, from + tile.width / step),
          ((tile.top / step + y) * pitch + tile.left) / step,
        );
    }
    Atomics.store(done, index, 1);
  }
  library._free(word);
  library._de265_free_decoder(decoder);
}

/** Takes tiles until none is left. One that cannot be decoded is not marked as done. */
export async function decodeTiles(task: TileTask): Promise<void> {
  const library = (await startLibheif()) as unknown as Libde265;
  const take = () => Atomics.add(task.taken, 0, 1);
  // The library is of no more use after a trap or an abort.
  attempt(() => {
    for (let index = take(); index < task.tiles.length; index = take()) decodeTile(library, task, index);
  });
}
