import type { Socket } from 'node:net';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { TruesizeError } from '../base/errors.ts';
import type { Metrics } from './metrics.ts';
import { PROBLEM_TYPE, PROBLEMS, problemOf, sendProblem, toPublicError } from './problem.ts';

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
  else request.log[PROBLEMS[code].status >= 500 ? 'warn' : 'info']({ code }, detail);
  // A client that is still sending may not read the answer until it has finished. The upload time limit bounds this.
  request.raw.unpipe().resume();
  return sendProblem(reply, error);
}

/** For a request that Node's parser gave up on, before or after a route saw it. */
export function handleClientError({ code }: { code: string }, socket: Socket): void {
  if (socket.writable && code !== 'ECONNRESET') {
    const problem = problemOf(
      code === 'ERR_HTTP_REQUEST_TIMEOUT'
        ? new TruesizeError('request_timeout', 'The request did not arrive within the upload time limit.')
        : new TruesizeError('bad_request', `The request is not valid HTTP (${code}).`),
    );
    const body = JSON.stringify(problem);
    const head = [
      `HTTP/1.1 ${problem.status} ${problem.title}`,
      `Content-Type: ${PROBLEM_TYPE}`,
      `Content-Length: ${body.length}`,
    ];
    socket.write([...head, 'Cache-Control: no-store', 'Connection: close', '', body].join('\r\n'));
  }
  socket.destroy();
}
