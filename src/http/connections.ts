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
 * Tracks connections so that they can be closed gracefully. Node's own closing cuts off replies that have not been read
 * yet, and stops enforcing the upload time limit, so that a silent client could delay it for ever.
 */
export class Connections {
  /** The open connections, each with the reply to its latest request. */
  readonly #open = new Map<Socket, ServerResponse | undefined>();

  watch(server: Server): void {
    server.closeIdleConnections = () => {};
    server.on('connection', (socket) => {
      this.#open.set(socket, undefined);
      socket.once('close', () => this.#open.delete(socket));
    });
    server.on('request', ({ socket }, response) => this.#open.set(socket, response));
  }

  /** Answers a request that Node's parser gave up on, whether or not a route has seen it. */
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
    // The delay lets a request that has already reached its connection be read first.
    if (this.#open.size > 0) setTimeout(sweep, SWEEP_MS);
  }

  #inFlight(socket: Socket): ServerResponse | undefined {
    const response = this.#open.get(socket);
    return response?.writableFinished && response.req.complete ? undefined : response;
  }
}
