import type { FastifyInstance, FastifyRequest } from 'fastify';
import ipaddr from 'ipaddr.js';
import { TruesizeError } from '../base/errors.ts';
import { type Config, isLocked } from '../config.ts';
import { isAmong } from '../delivery/secrets.ts';
import { isSignedBy } from '../delivery/signature.ts';
import type { Pairs } from '../options/parameter.ts';
import { rawPath, sentPairs } from './target.ts';

/** What access needs to know of a route. */
export interface Guarded {
  /** As OpenAPI writes it. Everything from the first `{parameter}` on is the handler's to take apart. */
  readonly path: string;
  /** The route always needs a bearer key. It is never open, and a signature is not enough. */
  readonly needsKey?: boolean;
  /** Other paths whose `sig` lets this request in. */
  signedPaths?(request: FastifyRequest): string[];
  /** Checks a signature of the route's own kind, in place of `sig`. Undefined where no key for it is set. */
  hasOwnSignature?(request: FastifyRequest, config: Config): boolean | undefined;
}

/** How a request for image work was let in. */
export interface Access {
  readonly by: 'open' | 'signature' | 'key';
  /** Unix time, in seconds. */
  readonly expires?: number;
}

declare module 'fastify' {
  interface FastifyRequest {
    access?: Access;
  }
}

/** Undefined where there is no signature to check. */
function hasSignedQuery(
  request: FastifyRequest,
  { TRUESIZE_SIGNING_KEYS: keys }: Config,
  route: Guarded,
): boolean | undefined {
  const query = request.pairs;
  const signatures = new Set(query.flatMap(([name, value]) => (name === 'sig' ? value : [])));
  if (!keys || signatures.size === 0) return undefined;
  const paths = [rawPath(request), ...(route.signedPaths?.(request) ?? [])];
  const covers = (pairs: Pairs) => paths.some((path) => isSignedBy(keys, [...signatures][0], path, pairs));
  // A signer that does not know which parameters are ignored has signed them too.
  return signatures.size === 1 && (covers(query) || covers(sentPairs(request)));
}

function refusal(config: Config, route: Guarded, hasKey: boolean): TruesizeError {
  if (route.needsKey)
    return new TruesizeError(
      'unauthorized',
      'This always needs an Authorization: Bearer key from TRUESIZE_API_KEYS.',
    );
  if (hasKey) return new TruesizeError('unauthorized', 'The bearer key is not accepted.');
  const ways = [
    !route.hasOwnSignature && config.TRUESIZE_SIGNING_KEYS && 'a signed URL (sig)',
    config.TRUESIZE_API_KEYS && 'an Authorization: Bearer key',
  ].filter(Boolean);
  const needs = ways.join(' or ') || 'a kind of key that is not configured';
  return new TruesizeError('unauthorized', `The service is locked, and ${route.path} needs ${needs}.`);
}

/** Decides from the URL and the headers alone, so that a stranger's upload is never read. */
export function admit(request: FastifyRequest, route: Guarded, config: Config): Access {
  const { IMGPROXY_SECRET: secret } = config;
  const isOpen = !isLocked(config) && !route.needsKey;
  if (isOpen && !secret) return { by: 'open' };
  const key = /^bearer +(.+)$/i.exec(request.headers.authorization ?? '')?.[1];
  if (key && isAmong(key, config.TRUESIZE_API_KEYS ?? [])) return { by: 'key' };
  if (secret && !(key && isAmong(key, [secret])))
    throw new TruesizeError(
      'unauthorized',
      `The service is locked: ${route.path} needs its secret in Authorization: Bearer.`,
    );
  // The secret only shows that the request came through the CDN. That lets the public in, so it gives no more rights than
  // the public has.
  if (isOpen) return { by: 'open' };
  // A route with a signature of its own never also takes `sig`. That covers the decoded path, which is not enough where
  // encoding changes a path's meaning.
  const signed = route.needsKey
    ? undefined
    : (route.hasOwnSignature ?? hasSignedQuery)(request, config, route);
  if (signed) return { by: 'signature' };
  if (signed === false)
    throw new TruesizeError('invalid_signature', 'The signature does not match this URL under any key.');
  throw refusal(config, route, key !== undefined && !secret);
}

/** Guards work that no preset limits, and that could show what the presets strip from an image. */
export function checkBeyondPresets({ access }: FastifyRequest, config: Config, what: string): void {
  if (config.TRUESIZE_PRESETS_ONLY && access?.by === 'open')
    throw new TruesizeError(
      'presets_only',
      `This service takes presets only: ${what} needs a key or a signature.`,
    );
}

/** Refuses an expired request. Otherwise it makes sure that no cache keeps the reply past the expiry. */
export function limitLifetime(request: FastifyRequest, expires?: number): void {
  if (expires === undefined) return;
  if (expires * 1000 < Date.now())
    throw new TruesizeError('expired', `The URL expired at ${new Date(expires * 1000).toISOString()}.`);
  const { by = 'open', expires: earlier = expires } = request.access ?? {};
  request.access = { by, expires: Math.min(expires, earlier) };
}

export function warnIfOpen(app: FastifyInstance, config: Config): void {
  // A Unix socket is a path, and as local as loopback.
  const local = app
    .addresses()
    .every((bound) => typeof bound === 'string' || ipaddr.process(bound.address).range() === 'loopback');
  const guard = config.TRUESIZE_ALLOWED_HOSTS ?? config.IMGPROXY_ALLOWED_SOURCES ?? config.IMGPROXY_SECRET;
  if (local || isLocked(config) || guard) return;
  app.log.warn(
    'Listening beyond loopback with no key and no host list: anyone who can connect can have any public image fetched and resized. Set TRUESIZE_SIGNING_KEYS, TRUESIZE_API_KEYS or TRUESIZE_ALLOWED_HOSTS.',
  );
}
