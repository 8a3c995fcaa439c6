import { unescape as percentDecode } from 'node:querystring';
import { type Content, FileChanged } from '../base/stored-file.ts';
import type { CacheHeaders } from './cache-policy.ts';
import type { Lease } from './intake.ts';

export interface Reading {
  /** Absent if and only if a validator was given and still holds. */
  readonly bytes?: Content;
  /** Changes whenever the bytes do. Absent where the source has nothing that can be trusted to. */
  readonly validator?: string;
  /** Absent where the source does not speak HTTP. */
  readonly caching?: CacheHeaders;
}

/** The request for which a source is read. */
export interface ReadContext {
  readonly signal: AbortSignal;
  readonly lease?: Lease;
  /** Headers by which a server's log can be tied to the request. */
  readonly trace?: Readonly<Record<string, string>>;
  /** The caller has a stale copy to answer with, and would rather use it than wait for a busy server. */
  readonly impatient?: boolean;
  /** A file in a folder must be copied, and not just pointed to. */
  readonly copies?: boolean;
}

/** Does work with sources. If a file changes before a worker has read it, the work is done again with copies. */
export const withSteadyFiles = <T>(
  context: ReadContext,
  work: (context: ReadContext) => Promise<T>,
): Promise<T> =>
  work(context).catch((error) =>
    error instanceof FileChanged ? work({ ...context, copies: true }) : Promise.reject(error),
  );

/** An image that is kept somewhere else. */
export interface Source {
  /**
   * Sources have the same id if they read the same place with the same rights. It may hold credentials, so it is never
   * shown.
   */
  readonly id: string;
  /** The file's name, without its folders. */
  readonly name: string;
  /** Reading it again costs a download. */
  readonly remote?: boolean;
  /** It is read as bare samples, so its bytes need not be in any format. */
  readonly holdsSamples?: boolean;
  read(context: ReadContext, validator?: string): Promise<Reading>;
}

/** It has an id of its own, so that whatever it gives never takes the place of the image at the same address. */
export const asSamples = (source: Source): Source => ({
  ...source,
  id: `samples ${source.id}`,
  holdsSamples: true,
});

export const fileNameOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

export const fileNameOfUrl = (url: URL): string => percentDecode(fileNameOf(url.pathname));

/** Through UTF-8 first, since a lone surrogate has no encoding. */
const wellFormed = (text: string): string => Buffer.from(text).toString();

export const encodePath = (path: string): string =>
  wellFormed(path).split('/').map(encodeURIComponent).join('/');

/** Encodes everything but RFC 3986's unreserved characters, as AWS and most languages' encoders do. */
export const encodeComponent = (text: string): string =>
  encodeURIComponent(wellFormed(text)).replace(
    /[!'()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );
