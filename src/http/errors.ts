import type { FastifyReply, FastifyRequest } from 'fastify';
import type { ErrorCode } from '../base/errors.ts';
import { Stalled } from '../sources/intake.ts';
import { IMAGE_HEADERS } from './image-reply.ts';
import type { Metrics } from './metrics.ts';
import { PROBLEMS, sendProblem, toPublicError } from './problem.ts';
import { REQUEST_ID } from './tracing.ts';

/** A source's denial is a 4xx for the sake of caches, but it may mean that our own credentials are wrong. */
const needsOperator = (code: ErrorCode): boolean => PROBLEMS[code].status >= 500 || code === 'source_denied';

export function handleError(
  thrown: unknown,
  request: FastifyRequest,
  reply: FastifyReply,
  metrics: Metrics,
): FastifyReply {
  const error = toPublicError(thrown);
  const { code, message: detail, cause } = error;
  if (!reply.raw.destroyed) metrics.errors.inc({ code });
  if (reply.raw.destroyed) request.log.info('the client left');
  else if (code === 'internal') request.log.error({ code, err: cause }, detail);
  else request.log[needsOperator(code) ? 'warn' : 'info']({ code }, detail);
  // The rest of the body is drained, since a client may not read the answer until it has finished sending. The upload time
  // limit bounds this.
  request.raw.unpipe().resume();
  // What has been read of a stalled upload is let go only with its connection.
  if (error instanceof Stalled && !request.raw.complete) reply.header('connection', 'close');
  // They describe the image that was about to be sent.
  for (const name of Object.keys(IMAGE_HEADERS)) if (name !== 'Vary') reply.removeHeader(name);
  // An error in routing comes before any hook.
  return sendProblem(reply.header(REQUEST_ID, request.id), error);
}
