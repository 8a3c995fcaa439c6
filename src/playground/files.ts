import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { quote, TruesizeError } from '../base/errors.ts';
import { isListed } from '../delivery/etag.ts';
import type { Exchange } from '../http/route.ts';

const OWN = new URL('./public/', import.meta.url);

const MEDIA_TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.svg': 'image/svg+xml',
};

/** Nothing inline runs and nothing comes from another host. Pictures are blobs, and Swagger UI's icons are data. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self' blob: data:",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

const SWAGGER_FILES = ['swagger-ui-bundle.js', 'swagger-ui.css'];

interface Loaded {
  readonly bytes: Buffer;
  readonly etag: string;
}

const loaded = new Map<string, Loaded>();

/** A name is only ever compared with those of the files, so none can lead anywhere else. */
function locate(name: string): URL {
  if (SWAGGER_FILES.includes(name)) return new URL(import.meta.resolve(`swagger-ui-dist/${name}`));
  if (readdirSync(OWN).includes(name)) return new URL(name, OWN);
  throw new TruesizeError('not_found', `The playground has no file ${quote(name)}.`);
}

async function load(name: string): Promise<Loaded> {
  const bytes = await readFile(locate(name));
  // A browser keeps the policy with the file, so a new policy needs a new tag.
  const file = { bytes, etag: `"${createHash('sha256').update(POLICY).update(bytes).digest('base64url')}"` };
  loaded.set(name, file);
  return file;
}

/** Browsers ask again each time, so that the files of two releases never mix. */
export async function sendFile({ request, reply }: Exchange, name: string): Promise<unknown> {
  const { bytes, etag } = loaded.get(name) ?? (await load(name));
  reply.headers({ etag, 'cache-control': 'no-cache' });
  if (isListed(etag, request.headers['if-none-match'])) return reply.code(304).send();
  reply.headers({ 'content-security-policy': POLICY, 'x-content-type-options': 'nosniff' });
  return reply.type(MEDIA_TYPES[extname(name)]).send(bytes);
}
