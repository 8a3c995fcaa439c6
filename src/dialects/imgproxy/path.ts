import { TruesizeError } from '../../base/errors.ts';

export interface ImgproxyOption {
  readonly name: string;
  readonly args: readonly string[];
}

export interface ImgproxyPath {
  readonly options: readonly ImgproxyOption[];
  /** Decoded. It may hold a password, so no message quotes it. */
  readonly source: string;
}

const malformed = (reason: string) =>
  new TruesizeError(
    'bad_request',
    `The URL must be /imgproxy/<signature>/<options>/<source>, but ${reason}.`,
  );

/** Undoes what proxies do to a path: encoding the options' colons, and merging the slashes of a plain source. */
export function restored(path: string): string {
  const start = `${path}/plain/`.indexOf('/plain/');
  const source = path
    .slice(start)
    .replace(
      /^(\/plain\/([a-z\d]+):)\/(?=[^/])/,
      (_all, head, scheme) => head + (scheme === 'local' ? '///' : '//'),
    );
  return path.slice(0, start).replace(/%3A/gi, ':') + source;
}

export function parseOption(segment: string): ImgproxyOption {
  const [name, ...args] = segment.split(':');
  return { name, args };
}

export function fromBase64(text: string): string | undefined {
  const digits = text.replace(/(=|%3D){1,2}$/i, '');
  return /^[\w-]*$/.test(digits) && digits.length % 4 !== 1
    ? Buffer.from(digits, 'base64url').toString()
    : undefined;
}

function fromPercent(text: string): string | undefined {
  try {
    return decodeURIComponent(text);
  } catch {
    return undefined;
  }
}

function parseSource(segments: readonly string[]): { source: string; format?: string } {
  if (segments[0] === 'enc' && segments.length > 1) throw malformed('encrypted sources are not supported');
  const plain = segments[0] === 'plain' && segments.length > 1;
  const [encoded, format, ...more] = plain
    ? segments.slice(1).join('/').split('@')
    : segments.join('').split('.');
  if (!encoded) throw malformed('it has no source');
  const source = plain ? fromPercent(encoded) : fromBase64(encoded);
  if (plain && !source) throw malformed('the source is wrongly percent-encoded');
  if (!source || /[\p{Cc}\uFFFD]/u.test(source))
    throw malformed('the source is neither base64url nor after plain/');
  if (more.length > 0 || /\W/.test(format ?? ''))
    throw malformed(
      `only a format may follow the source's ${plain ? '"@" (write any other as %40)' : '"."'}`,
    );
  return { source, format };
}

/** `path` is what follows the signature, as sent. A format after the source comes back as the last option. */
export function parseImgproxyPath(signature: string, path: string): ImgproxyPath {
  // Taking the first option for an unchecked signature would silently drop it.
  if (/:|%3A/i.test(signature)) throw malformed('it has no signature (without a key, write _)');
  const segments = restored(path).split('/').slice(1);
  // A URL built from an empty list of options has an empty segment in their place.
  const first = segments.findIndex((segment) => segment !== '' && !segment.includes(':'));
  const { source, format } = parseSource(first < 0 ? [] : segments.slice(first));
  const options = segments.slice(0, first).filter(Boolean).map(parseOption);
  return { options: format ? [...options, { name: 'format', args: [format] }] : options, source };
}
