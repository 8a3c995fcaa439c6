import { attempt } from '../../../base/attempt.ts';
import { damaged } from '../../../base/errors.ts';
import type { Size } from '../../../base/raster.ts';
import { type IfdEntry, numbersOf, readIfd, type TiffStructure } from '../../../containers/ifd.ts';
import { COMPRESSION, PHOTOMETRIC, TIFF_TAG } from '../../../containers/tiff-tags.ts';

export const SAMPLE_FORMAT = { unsigned: 1, signed: 2, float: 3, unknown: 4 } as const;

const SEPARATE_PLANES = 2;

/** A page number has 16 bits. */
const MAX_PAGES = 0xffff;

/** Where each page's directory stands. A chain that loops, or leads nowhere, ends there. */
export function pageOffsets(structure: TiffStructure): number[] {
  const offsets = new Set<number>();
  // Sound directories do not overlap, so together they cannot have more entries than the file has room for.
  let room = structure.bytes.length / 12;
  for (let at = structure.first; at > 0 && !offsets.has(at) && offsets.size < MAX_PAGES && room > 0; ) {
    const ifd = attempt(() => readIfd(structure, at));
    if (!ifd?.entries.length) break;
    offsets.add(at);
    room -= ifd.entries.length;
    at = ifd.next;
  }
  if (offsets.size === 0) throw damaged('TIFF', 'it is cut short, or its directory is missing');
  return [...offsets];
}

/** One page's directory, with the standard's defaults. */
export class Page implements Size {
  readonly structure: TiffStructure;
  readonly #entries: ReadonlyMap<number, IfdEntry>;
  readonly width: number;
  readonly height: number;
  readonly compression: number;
  /** Samples in a pixel, and bits in a sample. */
  readonly samples: number;
  readonly bits: number;
  readonly format: number;
  readonly photometric: number;
  readonly planar: boolean;
  readonly tiled: boolean;

  constructor(structure: TiffStructure, offset: number) {
    this.structure = structure;
    this.#entries = new Map(readIfd(structure, offset).entries.map((entry) => [entry.tag, entry]));
    this.width = this.number(TIFF_TAG.imageWidth, 0);
    this.height = this.number(TIFF_TAG.imageLength, 0);
    this.compression = this.number(TIFF_TAG.compression, COMPRESSION.none);
    const oldJpeg = this.compression === COMPRESSION.oldJpeg;
    this.samples = this.number(
      TIFF_TAG.samplesPerPixel,
      this.#entries.get(TIFF_TAG.bitsPerSample)?.count ?? 1,
    );
    this.bits = this.number(TIFF_TAG.bitsPerSample, oldJpeg ? 8 : 1);
    this.format = this.number(TIFF_TAG.sampleFormat, SAMPLE_FORMAT.unsigned);
    const declared = this.number(TIFF_TAG.photometric, this.samples < 3 ? PHOTOMETRIC.grey : PHOTOMETRIC.rgb);
    // As libtiff has learnt, old JPEG that claims to be RGB is not.
    this.photometric = oldJpeg && declared === PHOTOMETRIC.rgb ? PHOTOMETRIC.yCbCr : declared;
    this.planar = this.samples > 1 && this.number(TIFF_TAG.planarConfiguration, 1) === SEPARATE_PLANES;
    this.tiled = this.#entries.has(TIFF_TAG.tileWidth);
  }

  /** At most `most` of a tag's values, since its count is the file's to choose. */
  numbers(tag: number, most: number): number[] {
    const entry = this.#entries.get(tag);
    return entry ? numbersOf({ ...entry, count: Math.min(entry.count, most) }, this.structure.order) : [];
  }

  number(tag: number, fallback: number): number {
    const [value] = this.numbers(tag, 1);
    return Number.isSafeInteger(value) && value >= 0 ? value : fallback;
  }

  bytes(tag: number): Uint8Array | undefined {
    return this.#entries.get(tag)?.value;
  }
}
