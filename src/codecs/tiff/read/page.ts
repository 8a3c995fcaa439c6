import type { Size } from '../../../base/raster.ts';
import { type IfdEntry, numbersOf, readIfd, type TiffStructure } from '../../../containers/ifd.ts';
import { COMPRESSION, FAX_COMPRESSIONS, PHOTOMETRIC, TIFF_TAG } from '../../../containers/tiff-tags.ts';

export const SAMPLE_FORMAT = { unsigned: 1, signed: 2, float: 3, unknown: 4 } as const;

const SEPARATE_PLANES = 2;

/** One page's directory, with the standard's defaults. */
export class Page implements Size {
  readonly structure: TiffStructure;
  readonly offset: number;
  /** The offset of the directory that follows it, or 0. */
  readonly next: number;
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
    const { entries, next } = readIfd(structure, offset);
    this.offset = offset;
    this.next = next;
    this.#entries = new Map(entries.map((entry) => [entry.tag, entry]));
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
    const declared = this.number(TIFF_TAG.photometric, this.#likelyPhotometric());
    // As in libtiff, old JPEG that claims to be RGB is taken as YCbCr.
    this.photometric = oldJpeg && declared === PHOTOMETRIC.rgb ? PHOTOMETRIC.yCbCr : declared;
    this.planar = this.samples > 1 && this.number(TIFF_TAG.planarConfiguration, 1) === SEPARATE_PLANES;
    this.tiled = this.has(TIFF_TAG.tileWidth);
  }

  get tagCount(): number {
    return this.#entries.size;
  }

  /** The tag has no default, but the other tags usually leave one choice. */
  #likelyPhotometric(): number {
    if (this.has(TIFF_TAG.colorMap) && this.samples < 3) return PHOTOMETRIC.palette;
    if (FAX_COMPRESSIONS.includes(this.compression)) return PHOTOMETRIC.whiteIsZero;
    const colours = this.samples - this.numbers(TIFF_TAG.extraSamples, this.samples).length;
    if (colours < 3) return PHOTOMETRIC.grey;
    // The standard has every channel that is not a colour declared as extra, so four colours are inks.
    if (colours > 3) return PHOTOMETRIC.cmyk;
    return this.compression === COMPRESSION.jpeg || this.has(TIFF_TAG.yCbCrSubsampling)
      ? PHOTOMETRIC.yCbCr
      : PHOTOMETRIC.rgb;
  }

  has(tag: number): boolean {
    return this.#entries.has(tag);
  }

  /** Reads at most `most` of a tag's values, since the file may claim any count. */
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
