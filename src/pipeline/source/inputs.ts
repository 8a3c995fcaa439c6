import { TruesizeError } from '../../base/errors.ts';
import type { Header, SourceImage } from '../../codecs/reader.ts';
import type { Limits } from '../limits.ts';
import { blankFor, type ChannelPart, withChannelParts } from './channel-parts.ts';
import { CHANNEL_PARTS, type Extras, openExtra } from './extras.ts';
import { type Input, type OpenFile, type OpenOptions, openFile } from './open.ts';

export interface Inputs {
  /** May be absent where channel parts make the image. */
  readonly image?: Input;
  readonly extras?: Extras;
}

export interface OpenInputs extends OpenFile {
  readonly overlay?: SourceImage;
  /** The headers of the overlay and of every channel part. */
  readonly extraHeaders: readonly Header[];
  readonly usesSystemFonts: boolean;
  /** What the decoding so far has left out of any of the images. */
  warnings(): string[];
}

/** Opens the image, with its channel parts set into it, and the overlay. All are closed when `use` is done. */
export async function withInputs<T>(
  { image, extras = {} }: Inputs,
  opening: OpenOptions,
  limits: Limits,
  use: (opened: OpenInputs) => Promise<T>,
): Promise<T> {
  const main = image && (await openFile(image, opening));
  const parts: ChannelPart[] = [];
  let overlay: OpenFile | undefined;
  const secondImages = () => [...parts.map((part) => part.image), ...(overlay ? [overlay.image] : [])];
  try {
    for (const name of CHANNEL_PARTS) {
      const input = extras[name];
      // If there is no main image, `raw` and `page` apply to the parts instead.
      if (input) parts.push({ name, ...(await openExtra(name, input, main ? {} : opening, limits)) });
    }
    if (!main && parts.length === 0) throw new TruesizeError('missing_image', 'There is no image.');
    overlay = extras.overlay && (await openExtra('overlay', extras.overlay, {}, limits));
    const base = main ?? blankFor(parts[0]);
    return await use({
      codec: base.codec,
      image: parts.length > 0 ? withChannelParts(base.image, parts) : base.image,
      overlay: overlay?.image,
      usesSystemFonts: [base, overlay].some((file) => file?.codec.reader?.usesSystemFonts),
      extraHeaders: secondImages().map(({ header }) => header),
      warnings: () => [base.image, ...secondImages()].flatMap((opened) => [...(opened.warnings?.() ?? [])]),
    });
  } finally {
    for (const opened of [main?.image, ...secondImages()]) opened?.close?.();
  }
}
