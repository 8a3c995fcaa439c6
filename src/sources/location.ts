import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export interface FolderLocation {
  readonly kind: 'folder';
  /** Absolute. */
  readonly path: string;
}

export interface BucketLocation {
  readonly kind: 'bucket';
  readonly bucket: string;
  /** Empty, or ending in a slash. */
  readonly prefix: string;
}

export interface WebLocation {
  readonly kind: 'web';
  readonly base: URL;
}

/** A place that the operator names. */
export type Location = FolderLocation | BucketLocation | WebLocation;

/** One image that the operator names, such as the fallback. */
export type Asset =
  | { readonly kind: 'file' | 'path'; readonly path: string }
  | { readonly kind: 'web'; readonly url: URL }
  | { readonly kind: 'data'; readonly bytes: Uint8Array };

export const isWeb = (url: URL): boolean => url.protocol === 'http:' || url.protocol === 'https:';

export const hasScheme = (text: string): boolean => /^[a-z][a-z\d+.-]*:\/\//i.test(text);

/** As in the AWS command line, what follows the bucket in an s3:// address is not percent-encoded. */
export function splitS3Address(text: string): { bucket: string; key: string } | undefined {
  const [, bucket, key = ''] = /^s3:\/\/([a-z\d][\w.-]*)(?:\/(.*))?$/is.exec(text) ?? [];
  return bucket ? { bucket, key } : undefined;
}

export function parseLocation(text: string): Location | undefined {
  if (!hasScheme(text)) return { kind: 'folder', path: resolve(text) };
  if (/^file:\/\/\//i.test(text)) return { kind: 'folder', path: resolve(fileURLToPath(text)) };
  if (/^https?:/i.test(text)) return URL.canParse(text) ? { kind: 'web', base: new URL(text) } : undefined;
  const { bucket, key = '' } = splitS3Address(text) ?? {};
  return bucket ? { kind: 'bucket', bucket, prefix: key.replace(/[^/]$/, '$&/') } : undefined;
}
