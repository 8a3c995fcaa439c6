import type { FastifyRequest } from 'fastify';
import type { Pairs } from '../options/parameter.ts';

declare module 'fastify' {
  interface FastifyRequest {
    /** For image work: the query, less its tracking parameters. */
    pairs: Pairs;
  }
}

/** The path as it was sent, still percent-encoded. A proxy may put the scheme and host before it. */
export const rawPath = ({ url }: FastifyRequest): string =>
  url.split('?', 1)[0].replace(/^https?:\/\/[^/]*/i, '');

export const rawQuery = ({ url }: FastifyRequest): string => url.split(/\?(.*)/s)[1] ?? '';

export const sentPairs = (request: FastifyRequest): Pairs => [...new URLSearchParams(rawQuery(request))];

/** What the `*` of the request's route stands for. It is counted in segments, since their spelling may differ. */
export const rawTail = (request: FastifyRequest): string =>
  rawPath(request)
    .split('/')
    .slice((request.routeOptions.url ?? '').split('/').length - 1)
    .join('/');
