import type { FastifyRequest, FastifyServerOptions } from 'fastify';
import type { Config } from '../config.ts';
import { PICTURE_PARAMETERS } from '../options/groups/picture.ts';
import { REPLY_PARAMETERS, SOURCE_PARAMETERS } from '../options/groups/request.ts';
import { rawPath, sentPairs } from './target.ts';

const HIDDEN = '(hidden)';

const { sig: _secret, ...SHOWN } = { ...PICTURE_PARAMETERS, ...REPLY_PARAMETERS, ...SOURCE_PARAMETERS };

/** Only known names are logged. An unknown one may be a misplaced key, or the tail of a source URL that was not encoded. */
const SHOWN_NAMES = new Set(
  Object.entries<{ summary: string; aliases?: readonly string[] }>(SHOWN).flatMap(
    ([name, { aliases = [] }]) => [name, ...aliases],
  ),
);

/** A source's address can hold a password or a signed query, so only its host and path are logged. */
function withoutSecrets(name: string, value: string): string {
  if (!SHOWN_NAMES.has(name) || /^\s*data:/i.test(value)) return HIDDEN;
  if (name === 'url' && /^\/[^/]/.test(value)) return value.split('?')[0];
  if (name !== 'url' && !value.includes('//')) return value;
  const url = URL.canParse(value) ? new URL(value) : undefined;
  return url?.host ? `${url.protocol}//${url.host}${url.pathname}` : '(not a URL)';
}

/**
 * Only a plain path in the origin is logged whole. After their first segment, other paths may hold a signature or a
 * source's address.
 */
export function shownPath(request: FastifyRequest): string {
  const path = rawPath(request);
  // With no prefix, an imgproxy URL starts with its signature.
  if (request.routeOptions.url === '/*') return '/…';
  return /^\/(image|tiles)\//.test(path) && !/:|%3A/i.test(path)
    ? path
    : path.replace(/^(\/+[^/]+\/).+/s, '$1…');
}

function describeRequest(request: FastifyRequest) {
  const query = sentPairs(request).map(([name, value]) => [name, withoutSecrets(name, value)]);
  const { method, ip } = request;
  return { method, path: shownPath(request), query: Object.fromEntries(query), remoteAddress: ip };
}

export const loggerFor = (config: Config): FastifyServerOptions['logger'] => ({
  level: config.TRUESIZE_LOG_LEVEL,
  serializers: { req: describeRequest },
});
