import type { FastifyRequest } from 'fastify';
import type { Pairs } from '../options/parameter.ts';

declare module 'fastify' {
  interface FastifyRequest {
    /** The query without its tracking parameters. Set only on routes that do image work. */
    pairs: Pairs;
  }
}

/** The path as it was sent, still percent-encoded. A proxy may put the scheme and host before it. */
export const rawPath = ({ url }: FastifyRequest): string =>
  url.split('?', 1)[0].replace(/^https?:\/\/[^/]*/i, '');

export const rawQuery = ({ url }: FastifyRequest): string => url.split(/\?(.*)/s)[1] ?? '';

export const sentPairs = (request: FastifyRequest): Pairs => [...new URLSearchParams(rawQuery(request))];

/**
 * The part of the raw path that the route's `*` matched. It is found by counting segments, since their encoding may
 * differ from the route's.
 */
export const rawTail = (request: FastifyRequest): string =>
  rawPath(request)
    .split('/')
    .slice((request.routeOptions.url ?? '').split('/').length - 1)
    .join('/');
