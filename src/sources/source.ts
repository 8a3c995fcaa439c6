import { unescape as percentDecode } from 'node:querystring';
import type { Input } from '../pipeline/open.ts';
import type { Lease } from './intake.ts';

export interface Loaded extends Input {
  /** Changes whenever the bytes do. Absent where the source has nothing that can be trusted to. */
  readonly validator?: string;
}

/** On whose behalf a source is read. */
export interface ReadContext {
  readonly signal: AbortSignal;
  readonly lease?: Lease;
}

/** An image that is kept somewhere else. */
export interface Source {
  /** The same for the same place. It may hold credentials, so it is never shown. */
  readonly id: string;
  /** The file's name, without its folders. */
  readonly name: string;
  /** Gives undefined, without reading the bytes, if and only if `validator` is given and still holds. */
  read(context: ReadContext, validator?: string): Promise<Loaded | undefined>;
}

export const load = (source: Source, context: ReadContext): Promise<Loaded> =>
  source.read(context) as Promise<Loaded>;

export const fileNameOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

export const fileNameOfUrl = (url: URL): string => percentDecode(fileNameOf(url.pathname));

export const encodePath = (path: string): string =>
  // Through UTF-8 first, since a lone surrogate has no encoding.
  Buffer.from(path).toString().split('/').map(encodeURIComponent).join('/');
