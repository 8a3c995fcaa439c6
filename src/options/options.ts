import { invalidParameter } from '../base/errors.ts';
import type { Size } from '../base/raster.ts';
import { CODECS, codecNamed } from '../codecs/registry.ts';
import type { FitOptions } from '../geometry/fit-rule.ts';
import type { OverlayOptions } from '../operations/overlay.ts';
import type { DialectOptions } from './dialect.ts';
import { PICTURE_PARAMETERS } from './groups/picture.ts';
import type { Given, Resolved } from './parameter.ts';
import { withDefaults } from './parse.ts';
import { MOST_QUALITY } from './quality.ts';

type GivenOptions = Given<typeof PICTURE_PARAMETERS>;

/** What a client can show, where the format is negotiated, as codec names. */
export interface Accepted {
  /** The formats that the client names, best first. */
  readonly preferred: readonly string[];
  /** The formats that it rules out. */
  readonly refused: readonly string[];
}

/** Plain data: it crosses to a worker, and its JSON identifies a result. */
export type Options = Omit<Resolved<typeof PICTURE_PARAMETERS>, keyof Size | 'overlayAt'> &
  Pick<OverlayOptions, 'overlayAt'> &
  Pick<FitOptions, 'percentages'> &
  Partial<Size> &
  DialectOptions & {
    readonly accepted?: Accepted;
  };

/** The ways to give a size. Names in one list go together; names from two lists do not. */
export const SIZE_PARAMETERS = [['width', 'height'], ['percent'], ['thumbnail']] as const;

function checkSize(given: GivenOptions): void {
  const [first, second] = SIZE_PARAMETERS.flatMap((names) => names.find((name) => given[name]) ?? []);
  if (given.ratio && given.width && given.height)
    throw invalidParameter(
      'ratio cannot be combined with both width and height: leave one of the three out.',
    );
  if (second) throw invalidParameter(`${second} cannot be combined with ${first}: give one or the other.`);
}

function checkView(options: Options): void {
  const flat = (['view', 'face'] as const).find((name) => options[name]);
  const rivals = flat ? (['view', 'face', 'crop', 'trim', 'shift'] as const) : (['trim', 'shift'] as const);
  const [name = (['recenter', 'level'] as const).find((turn) => options[turn]), rival] = [
    flat,
    rivals.find((other) => other !== flat && (options[other] ?? false) !== false),
  ];
  if (name && rival)
    throw invalidParameter(`${name} cannot be combined with ${rival}: give one or the other.`);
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
  const [width, height] = [given.width, given.height].map(
    (side) => (typeof side === 'number' && side) || undefined,
  );
  const [across, down] = [given.width, given.height].map((side) =>
    typeof side === 'object' ? side.percent : undefined,
  );
  const fit = given.fit ?? (given.ratio ? 'cover' : undefined);
  const resolved = withDefaults(PICTURE_PARAMETERS, { ...given, width, height, quality, fit }) as Options;
  const options = across || down ? { ...resolved, percentages: { width: across, height: down } } : resolved;
  checkView(options);
  checkBits(options);
  checkPlainForm(options);
  checkColours(options);
  return options;
}
