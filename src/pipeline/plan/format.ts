import { invalidParameter } from '../../base/errors.ts';
import { hasAlpha, type Size } from '../../base/raster.ts';
import type { Codec } from '../../codecs/codec.ts';
import { CODECS, codecNamed, usualCodecsFor } from '../../codecs/registry.ts';
import type { EncodeChoices, Writer } from '../../codecs/writer.ts';
import type { Accepted, Options } from '../../options/options.ts';
import type { Content } from './content.ts';
import { holdsAlpha } from './layout.ts';

export type Writable = Codec & { readonly writer: Writer };

export interface Needs {
  readonly size: Size;
  readonly content: Content;
  readonly animated: boolean;
  readonly hasGainMap?: boolean;
}

const isWritable = (codec?: Codec): codec is Writable => !!codec?.writer;

export const isLossy = (writer: Writer | undefined, { lossless }: Options): boolean =>
  writer?.qualityFor !== undefined && (writer.alwaysLossy || !lossless);

/** What the options tell a format's writer. A quality is a look unless it is a number for a codec that was named. */
export function choicesFor({ name }: Codec, options: Options): EncodeChoices {
  const { codec, quality, qualities, effort, progressive, lossless, subsampling, ascii, depth } = options;
  const isLook = qualities?.[name] === undefined && (typeof quality !== 'number' || codec === 'auto');
  return { isLook, effort, progressive, lossless, subsampling, ascii, depth };
}

const holdsSize = ({ writer }: Writable, { width, height }: Size): boolean =>
  width <= writer.maxSize.width && height <= writer.maxSize.height;

const acceptedIn = ({ accepted }: Options): Accepted => accepted ?? { preferred: [], refused: [] };

/** The formats that suit drawings and that the client shows, best first. */
export function drawingFormats(options: Options, planned: Codec, size: Size): Writable[] {
  const { preferred, refused } = acceptedIn(options);
  return [...preferred.map(codecNamed), ...usualCodecsFor('any'), planned]
    .filter(isWritable)
    .filter(
      (format) => format.writer.suitsDrawings && !refused.includes(format.name) && holdsSize(format, size),
    );
}

/** The first format that can hold everything, from those that the client prefers, the source's, and the usual ones. */
function negotiate(
  options: Options,
  source: Codec,
  { size, content, animated, hasGainMap }: Needs,
): Writable {
  const { codec, bits, keepsFormat, lossless } = options;
  const { preferred, refused } = acceptedIn(options);
  // APNG shares PNG's media type. `same` may always take it for a PNG, and `auto` only where there is alpha to keep.
  const forms = codec === 'same' || hasAlpha(content.channels) ? CODECS : [source];
  const listed = options.usualFormats?.map(codecNamed);
  const mayKeep = ({ web, mediaType }: Codec) => listed?.some((one) => one?.mediaType === mediaType) ?? web;
  const own = forms.filter(
    (form) => form.mediaType === source.mediaType && mayKeep(form) && !refused.includes(form.name),
  );
  const staysOpaque = keepsFormat && source.web && isWritable(source) && !holdsAlpha(source.writer);
  const alpha = hasAlpha(content.channels) && !staysOpaque;
  const usual = [
    ...(animated ? usualCodecsFor('animation') : []),
    ...(alpha ? [] : usualCodecsFor('opaque')),
    ...usualCodecsFor('any'),
  ];
  const candidates = [...preferred.map(codecNamed), ...own, ...(listed ?? []), ...usual]
    .filter(isWritable)
    .filter(({ writer }) => !(lossless && writer.alwaysLossy))
    .filter(
      ({ writer }) => (bits === undefined || bits in writer.bits) && (!animated || writer.encodeFrames),
    );
  if (candidates.length === 0) {
    throw invalidParameter(
      `No format that codec=${codec} picks from has ${animated ? 'animation at ' : ''}a depth of ${bits} bits: name the codec.`,
    );
  }
  const holds = (candidate: Writable) =>
    holdsSize(candidate, size) && (!alpha || holdsAlpha(candidate.writer));
  const withGainMap = hasGainMap ? candidates.filter(({ writer }) => writer.embedWithGainMap) : [];
  // If none holds it, the last candidate allows the largest pictures, so the error names that one's limit.
  return [...withGainMap, ...candidates].find(holds) ?? candidates[candidates.length - 1];
}

export function chooseFormat(options: Options, source: Codec, needs: Needs): Writable {
  const named = codecNamed(options.codec);
  const format = isWritable(named) ? named : negotiate(options, source, needs);
  if (!holdsSize(format, needs.size)) {
    const most = format.writer.maxSize;
    const { width, height } = needs.size;
    throw invalidParameter(
      `${format.title} holds at most ${most.width} by ${most.height} pixels, and the output is ${width} by ${height}.`,
    );
  }
  return format;
}
