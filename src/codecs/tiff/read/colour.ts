import { damaged, unsupported } from '../../../base/errors.ts';
import { SAMPLE_TYPES, type SampleType } from '../../../base/raster.ts';
import { EXTRA_SAMPLE, PHOTOMETRIC, TIFF_TAG } from '../../../containers/tiff-tags.ts';
import type { Header } from '../../reader.ts';
import { type Page, SAMPLE_FORMAT } from './page.ts';

/** ICC's form of Lab, in which a and b are unsigned. */
const ICC_LAB = 9;
const REFERENCE_BLACK_WHITE_TAG = 532;
const MAX_INDEX_BITS = 16;

export const MODELS: Record<number, { model: Header['colourModel']; samples: number } | undefined> = {
  [PHOTOMETRIC.whiteIsZero]: { model: 'grey', samples: 1 },
  [PHOTOMETRIC.grey]: { model: 'grey', samples: 1 },
  [PHOTOMETRIC.rgb]: { model: 'rgb', samples: 3 },
  [PHOTOMETRIC.palette]: { model: 'palette', samples: 1 },
  [PHOTOMETRIC.cmyk]: { model: 'cmyk', samples: 4 },
  [PHOTOMETRIC.yCbCr]: { model: 'rgb', samples: 3 },
  [PHOTOMETRIC.lab]: { model: 'lab', samples: 3 },
  [ICC_LAB]: { model: 'lab', samples: 3 },
};

/** How one sample of each stored pixel becomes a channel: through a table, or along a line. */
export interface Channel {
  readonly sample: number;
  readonly table?: Uint8Array;
  /** The bit to flip first, which turns a signed integer into one counted from its least value. */
  readonly flip: number;
  readonly gain: number;
  readonly bias: number;
}

export interface Colours {
  readonly model: Header['colourModel'];
  readonly type: SampleType;
  readonly alpha: 'none' | 'straight' | 'premultiplied';
  readonly channels: readonly Channel[];
}

function typeOf({ format, bits }: Page, model: Header['colourModel']): SampleType {
  if (model === 'palette' || bits <= 8) return 'uint8';
  // Inks are converted as integers.
  return format === SAMPLE_FORMAT.float && (model === 'grey' || model === 'rgb') ? 'float32' : 'uint16';
}

/** The stored values, after any flip, that stand for the least and the most of a channel. */
function rangeOf(page: Page, sample: number, chroma: boolean): readonly number[] {
  const float = page.format === SAMPLE_FORMAT.float;
  const top = float ? 1 : 2 ** page.bits - 1;
  // Zero is black, as it is for floats.
  const bottom = page.format === SAMPLE_FORMAT.signed ? (top + 1) / 2 : 0;
  if (page.photometric === PHOTOMETRIC.whiteIsZero && sample === 0) return [top, bottom];
  if (page.photometric === PHOTOMETRIC.lab && float && sample < 3) return chroma ? [-128, 128] : [0, 100];
  if (page.photometric === PHOTOMETRIC.lab && chroma) return [0, top];
  if (page.photometric !== PHOTOMETRIC.yCbCr) return [bottom, top];
  const [zero, full] = page.numbers(REFERENCE_BLACK_WHITE_TAG, 6).slice(sample * 2);
  if (!(full > zero)) return [0, top];
  // For chroma the tag gives the neutral value, and the range runs as far below that as above.
  return chroma ? [zero - ((full - zero) * (top + 1)) / (top - 1), full] : [zero, full];
}

function lineFor(page: Page, sample: number, type: SampleType): Channel {
  const chroma = sample === 1 || sample === 2;
  const signedLab = page.photometric === PHOTOMETRIC.lab && chroma && page.format !== SAMPLE_FORMAT.float;
  const flip = signedLab || page.format === SAMPLE_FORMAT.signed ? 2 ** (page.bits - 1) : 0;
  const [least, most] = rangeOf(page, sample, chroma);
  const gain = SAMPLE_TYPES[type].max / (most - least);
  return { sample, flip, gain, bias: -least * gain };
}

/** Some old writers filled the 16-bit entries with 8-bit values. */
function paletteChannels(page: Page): Channel[] {
  const length = 2 ** Math.min(page.bits, MAX_INDEX_BITS);
  const entries = page.numbers(TIFF_TAG.colorMap, 3 * length);
  if (entries.length < 3 * 2 ** page.bits) throw damaged('TIFF', 'its palette is missing or too short');
  const unit = entries.some((entry) => entry > 255) ? 257 : 1;
  const levels = Uint8Array.from(entries, (entry) => Math.round(entry / unit));
  return [0, 1, 2].map((i) => ({ sample: 0, table: levels.subarray(i * length), flip: 0, gain: 1, bias: 0 }));
}

/** Like libtiff, this takes a lone extra sample for alpha where the file says nothing of it. */
export function findAlpha(
  page: Page,
  colours: number,
): { sample: number; premultiplied: boolean } | undefined {
  const extras = page.numbers(TIFF_TAG.extraSamples, page.samples - colours);
  const declared = extras.findIndex((kind) => kind !== EXTRA_SAMPLE.unspecified);
  if (declared < 0)
    return extras.length === 0 && page.samples === colours + 1
      ? { sample: colours, premultiplied: false }
      : undefined;
  return { sample: colours + declared, premultiplied: extras[declared] === EXTRA_SAMPLE.premultipliedAlpha };
}

export function readColours(page: Page): Colours {
  const known = MODELS[page.photometric];
  if (!known) throw unsupported('TIFF', `colours of photometric type ${page.photometric}`);
  const { model, samples } = known;
  if (page.samples < samples) throw damaged('TIFF', 'it has too few channels for its colours');
  const type = typeOf(page, model);
  const channels =
    model === 'palette'
      ? paletteChannels(page)
      : Array.from({ length: samples }, (_, i) => lineFor(page, i, type));
  const alpha = findAlpha(page, samples);
  if (!alpha) return { model, type, channels, alpha: 'none' };
  channels.push(lineFor(page, alpha.sample, type));
  return { model, type, channels, alpha: alpha.premultiplied ? 'premultiplied' : 'straight' };
}
