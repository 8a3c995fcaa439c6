import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { FastifyRequest } from 'fastify';

export const REQUEST_ID = 'X-Request-Id';

/** The request's own, unless it is long or holds more than ids of the usual kinds do. */
export function requestIdOf({ headers }: IncomingMessage): string {
  const given = headers['x-request-id'];
  return typeof given === 'string' && /^[\w.:;=+/@|-]{1,200}$/.test(given) ? given : randomUUID();
}

/** W3C Trace Context, in which ids of zeros and the version ff are invalid. */
const TRACE_PARENT =
  /^(?!ff)[\da-f]{2}-(?!0{32})[\da-f]{32}-(?!0{16})[\da-f]{16}-[\da-f]{2}(-[!-~]{1,200})?$/;

const MOST_STATE_LENGTH = 512;

/** The trace headers to pass on to the request's sources. truesize adds no span of its own. */
export function traceOf({
  id,
  headers: { traceparent, tracestate },
}: FastifyRequest): Record<string, string> {
  const trace = { [REQUEST_ID]: id };
  if (typeof traceparent !== 'string' || !TRACE_PARENT.test(traceparent)) return trace;
  const hasState = typeof tracestate === 'string' && tracestate.length <= MOST_STATE_LENGTH;
  return { ...trace, traceparent, ...(hasState && { tracestate }) };
}
