import type { Server, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { TruesizeError } from '../base/errors.ts';
import { PROBLEM_TYPE, problemOf } from './problem.ts';

const SWEEP_MS = 50;

const TIMED_OUT = 'ERR_HTTP_REQUEST_TIMEOUT';

function errorFor(code: string): TruesizeError {
  if (code === TIMED_OUT)
    return new TruesizeError('request_timeout', 'The request did not arrive within the upload time limit.');
  if (code === 'HPE_HEADER_OVERFLOW')
    return new TruesizeError('bad_request', 'The URL and headers are too long: send long values in a POST.');
  return new TruesizeError('bad_request', `The request is not valid HTTP (${code}).`);
}

function rawProblem(error: TruesizeError): string {
  const problem = problemOf(error);
  const body = JSON.stringify(problem);
  return [
    `HTTP/1.1 ${problem.status} ${problem.title}`,
    `Date: ${new Date().toUTCString()}`,
    `Content-Type: ${PROBLEM_TYPE}`,
    `Content-Length: ${body.length}`,
    'Cache-Control: no-store',
    'Connection: close',
    '',
    body,
  ].join('\r\n');
}

/**
 * Knows what each connection is doing. Node's own closing will not do: it cuts off a reply that has been handed
 * over but not yet read, and stops enforcing the upload time limit, so that a silent client holds it up for ever.
 */
export class Connections {
  /** Each with the reply to its latest request. */
  readonly #open = new Map<Socket, ServerResponse | undefined>();

  watch(server: Server): void {
    server.closeIdleConnections = () => {};
    server.on('connection', (socket) => {
      this.#open.set(socket, undefined);
      socket.once('close', () => this.#open.delete(socket));
    });
    server.on('request', ({ socket }, response) => this.#open.set(socket, response));
  }

  /** For a request that Node's parser gave up on, before or after a route saw it. */
  refuse(code: string, socket: Socket): void {
    // A second answer would be taken for part of the first, or for the answer to the next request.
    const answered = this.#inFlight(socket)?.headersSent;
    if (socket.writable && code !== 'ECONNRESET' && !answered) socket.write(rawProblem(errorFor(code)));
    socket.destroy();
  }

  /** Ends each connection once it has nothing in flight. Uploads get `uploadMs` more. */
  drain(uploadMs: number): void {
    const deadline = performance.now() + uploadMs;
    const sweep = () => {
      for (const socket of this.#open.keys()) {
        const response = this.#inFlight(socket);
        if (!response) socket.destroy();
        else if (!response.req.complete && performance.now() > deadline) this.refuse(TIMED_OUT, socket);
      }
      if (this.#open.size > 0) setTimeout(sweep, SWEEP_MS);
    };
    // Not at once, so that a request which has reached its connection is read first.
    if (this.#open.size > 0) setTimeout(sweep, SWEEP_MS);
  }

  #inFlight(socket: Socket): ServerResponse | undefined {
    const response = this.#open.get(socket);
    return response?.writableFinished && response.req.complete ? undefined : response;
  }
}
