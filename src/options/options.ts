import { invalidParameter } from '../base/errors.ts';
import { CODECS, codecNamed } from '../codecs/registry.ts';
import type { FramingRequest } from './framing-request.ts';
import { PICTURE_PARAMETERS } from './groups/picture.ts';
import type { Given, Resolved } from './parameter.ts';
import { withDefaults } from './parse.ts';
import { MOST_QUALITY } from './quality.ts';

type GivenOptions = Given<typeof PICTURE_PARAMETERS>;

/** What a client can show, for `codec=auto`, as codec names. */
export interface Accepted {
  /** Those that it names, best first. */
  readonly preferred: readonly string[];
  /** Those that it rules out. */
  readonly refused: readonly string[];
}

/** What another service's URLs can ask for and our parameters cannot. */
export interface DialectOptions {
  readonly framing?: FramingRequest;
  readonly ignoresOrientation?: boolean;
  /** Lays the picture over `background` even where the format has alpha. */
  readonly opaque?: boolean;
  /** Clear padding is no reason to leave a source's format that has no alpha. */
  readonly keepsFormat?: boolean;
  /** `maxBytes` lowers the quality no further, and then gives the file even if it does not fit. */
  readonly leastQuality?: number;
}

/** Plain data: it crosses to a worker, and its JSON identifies a result. */
export type Options = Resolved<typeof PICTURE_PARAMETERS> & DialectOptions & { readonly accepted?: Accepted };

/** The ways to give a size. Names in one list go together; names from two lists do not. */
export const SIZE_PARAMETERS = [['width', 'height'], ['percent'], ['thumbnail']] as const;

function checkSize(given: GivenOptions): void {
  const [first, second] = SIZE_PARAMETERS.flatMap(
    (names) => names.find((name) => given[name] !== undefined) ?? [],
  );
  if (second) throw invalidParameter(`${second} cannot be combined with ${first}: give one or the other.`);
}

function checkBits({ codec: name, bits }: Options): void {
  const codec = codecNamed(name);
  if (bits === undefined || !codec?.writer || bits in codec.writer.bits) return;
  const depths = Object.keys(codec.writer.bits).join(', ');
  throw invalidParameter(`${codec.title} has no depth of ${bits} bits: bits must be one of ${depths}.`);
}

function checkPlainForm({ codec: name, ascii }: Options): void {
  if (!ascii || codecNamed(name)?.writer?.hasPlainForm) return;
  const names = CODECS.filter(({ writer }) => writer?.hasPlainForm).map((codec) => codec.name);
  throw invalidParameter(`ascii needs a codec that has a plain form: ${names.join(', ')}.`);
}

function checkColours({ threshold, colors, palette, bits }: Options): void {
  if (threshold !== undefined && (colors || palette)) {
    throw invalidParameter(
      `threshold cannot be combined with ${colors ? 'colors' : 'palette'}: give one or the other.`,
    );
  }
  if (colors && palette && palette.length > colors) {
    throw invalidParameter(`palette has ${palette.length} colours, more than colors=${colors}.`);
  }
  const count = palette?.length ?? colors ?? 0;
  if (bits !== undefined && count > 2 ** bits) {
    throw invalidParameter(
      `bits=${bits} holds ${2 ** bits} colours, and ${palette ? 'palette' : 'colors'} asks for ${count}.`,
    );
  }
}

/** Fills in the defaults, and refuses what is wrong whatever the image. */
export function resolveOptions(given: GivenOptions): Options {
  checkSize(given);
  const quality = given.quality ?? (given.maxBytes === undefined ? undefined : MOST_QUALITY);
  const options = withDefaults(PICTURE_PARAMETERS, { ...given, quality });
  checkBits(options);
  checkPlainForm(options);
  checkColours(options);
  return options;
}
