import type { FastifyRequest } from 'fastify';
import type { Pairs } from '../options/parameter.ts';
import type { Input } from '../pipeline/open.ts';
import type { Extras } from '../pipeline/transform.ts';
import { readBareBody } from './bare-body.ts';
import { readMultipart } from './multipart.ts';

/** What a request brought, however it was packed. */
export interface Submission {
  readonly pairs: Pairs;
  readonly image?: Input;
  readonly extras?: Extras;
}

export function queryPairs({ url }: FastifyRequest): Pairs {
  const start = url.indexOf('?');
  return start < 0 ? [] : [...new URLSearchParams(url.slice(start + 1))];
}

/** The query's parameters, followed by the body's. */
export async function readSubmission(request: FastifyRequest, maxBytes: number): Promise<Submission> {
  const query = queryPairs(request);
  if (request.method !== 'POST') return { pairs: query };
  const body = await (request.isMultipart()
    ? readMultipart(request, maxBytes)
    : readBareBody(request, maxBytes, query));
  return { ...body, pairs: [...query, ...body.pairs] };
}
