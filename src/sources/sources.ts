import { invalidParameter, quote, TruesizeError } from '../base/errors.ts';
import { Bucket, type S3Settings } from './bucket.ts';
import { folderSource } from './folder.ts';
import { hasScheme, type Location } from './location.ts';
import { encodePath, type Source } from './source.ts';
import { type FetchSettings, parseSourceUrl, UrlSource } from './url.ts';

export interface SourceSettings extends FetchSettings {
  readonly origin?: Location;
  readonly s3: S3Settings;
}

/** The same rules for every kind of origin. Some servers take a backslash for a slash. */
function checkedPath(typed: string): string {
  if (hasScheme(typed))
    throw invalidParameter('path must be a path in the origin: for an address, give url.');
  const path = typed.replace(/^(\.?\/)+/, '');
  if (path.includes('\0')) throw invalidParameter('A path cannot hold a NUL character.');
  if (path.split(/[/\\]/).includes('..'))
    throw new TruesizeError(
      'forbidden_source',
      `The path ${quote(path)} has a ".." in it, which is not allowed.`,
    );
  if (/(^|\/)\.?$/.test(path)) throw new TruesizeError('not_found', `The path ${quote(path)} names no file.`);
  return path;
}

/** A query in the base, such as a token, goes with every request. */
function urlUnder(base: URL, path: string): URL {
  const url = new URL(base);
  url.pathname = `${base.pathname.replace(/\/$/, '')}/${encodePath(path)}`;
  return url;
}

/** Turns what a request names into something that can be read. Nothing is read until then. */
export class Sources {
  readonly #settings: SourceSettings;
  readonly #urls: UrlSource;
  readonly #bucket?: Bucket;

  constructor(settings: SourceSettings) {
    this.#settings = settings;
    this.#urls = new UrlSource(settings);
    if (settings.origin?.kind === 'bucket') this.#bucket = new Bucket(settings.origin, settings.s3);
  }

  url(text: string, parameter?: string): Source {
    return this.#urls.at(parseSourceUrl(text, parameter));
  }

  /** `typed` has been percent-decoded already, and is not again. */
  path(typed: string): Source {
    const { origin, maxBytes } = this.#settings;
    const path = checkedPath(typed);
    if (origin?.kind === 'folder') return folderSource(origin.path, path, maxBytes);
    if (origin?.kind === 'web') return this.#urls.atOrigin(urlUnder(origin.base, path));
    if (this.#bucket) return this.#bucket.source(path, this.#settings);
    throw new TruesizeError(
      'not_found',
      'There is no origin to read a path from: TRUESIZE_ORIGIN is not set.',
    );
  }

  urlOrPath(text: string, parameter: string): Source {
    return hasScheme(text) ? this.url(text, parameter) : this.path(text);
  }

  async close(): Promise<void> {
    await Promise.all([this.#urls.close(), this.#bucket?.close()]);
  }
}
