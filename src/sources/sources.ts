import { basename, dirname } from 'node:path';
import { invalidParameter, quote, TruesizeError } from '../base/errors.ts';
import { dataSource } from './data.ts';
import { folderSource } from './folder.ts';
import { type Asset, hasScheme, type Location } from './location.ts';
import type { S3Client } from './s3/client.ts';
import { encodePath, type Source } from './source.ts';
import { firstThatExists, spellingsOf } from './spellings.ts';
import { type FetchSettings, parseSourceUrl, UrlSource } from './url.ts';

export interface SourceSettings extends FetchSettings {
  readonly origin?: Location;
  /** Sent to web servers that the operator chose. */
  readonly originHeaders?: Readonly<Record<string, string>>;
  /** What every address from a caller must start with. It does not bind redirects. */
  readonly base?: string;
  readonly s3: S3Client;
}

/** Every kind of origin has the same rules for paths. Backslashes count too, since some servers take them for slashes. */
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
function urlUnder(base: URL, path: string, query: string): URL {
  const url = new URL(base);
  url.pathname = `${base.pathname.replace(/\/$/, '')}/${encodePath(path)}`;
  url.search = [base.search.slice(1), query].filter(Boolean).join('&');
  return url;
}

/** Turns what a request names into something that can be read. Nothing is read until then. */
export class Sources {
  readonly #settings: SourceSettings;
  readonly #urls: UrlSource;

  constructor(settings: SourceSettings) {
    this.#settings = settings;
    this.#urls = new UrlSource(settings);
  }

  url(text: string, parameter?: string): Source {
    const url = parseSourceUrl(text, parameter);
    if (!url.href.startsWith(this.#settings.base ?? ''))
      throw new TruesizeError('forbidden_source', 'The address is not under IMGPROXY_BASE_URL.');
    return this.#urls.at(url);
  }

  /** `typed` has been percent-decoded already, and is not again. `query` is still encoded, and is for a web server. */
  path(typed: string, origin = this.#settings.origin, query = ''): Source {
    return firstThatExists(
      spellingsOf(checkedPath(typed)).map((path) => this.#inOrigin(path, origin, query)),
    );
  }

  #inOrigin(path: string, origin: Location | undefined, query: string): Source {
    const { maxBytes, s3 } = this.#settings;
    if (origin?.kind === 'folder') return folderSource(origin.path, path, maxBytes);
    if (origin?.kind === 'web') return this.trusted(urlUnder(origin.base, path, query));
    if (origin) return s3.source({ bucket: origin.bucket, key: origin.prefix + path }, maxBytes);
    throw new TruesizeError(
      'not_found',
      'There is no origin to read a path from: TRUESIZE_ORIGIN is not set.',
    );
  }

  /** What follows a `?` goes to a web origin as its query, and means nothing to the others. */
  pathWithQuery(reference: string, decode = (path: string) => path): Source {
    const [path, query] = reference.split(/\?(.*)/s);
    return this.path(decode(path), undefined, query);
  }

  /** For an address on a server that the operator chose. */
  trusted(url: URL): Source {
    return this.#urls.trusted(url, this.#settings.originHeaders);
  }

  urlOrPath(text: string, parameter: string): Source {
    return hasScheme(text) ? this.url(text, parameter) : this.path(text);
  }

  asset(asset: Asset): Source {
    if (asset.kind === 'data') return dataSource(asset.bytes);
    if (asset.kind === 'web') return this.#urls.trusted(asset.url);
    const { kind, path } = asset;
    return kind === 'path'
      ? this.path(path)
      : this.path(basename(path), { kind: 'folder', path: dirname(path) });
  }

  close(): Promise<void> {
    return this.#urls.close();
  }
}
