import { STATUS_CODES } from 'node:http';
import type { FastifyError, FastifyReply } from 'fastify';
import { type ErrorCode, TruesizeError } from '../base/errors.ts';

export const PROBLEM_TYPE = 'application/problem+json';

export const PROBLEMS: Readonly<Record<ErrorCode, { status: number; when: string }>> = {
  bad_request: { status: 400, when: 'The request itself is malformed.' },
  invalid_parameter: { status: 400, when: "A parameter's value is wrong." },
  unknown_parameter: { status: 400, when: 'A parameter does not exist.' },
  missing_image: { status: 400, when: 'There is no image.' },
  unauthorized: { status: 401, when: 'A key or signature is needed, or the key is wrong.' },
  invalid_signature: { status: 403, when: 'The signature is wrong.' },
  expired: { status: 403, when: 'The URL has expired.' },
  forbidden_source: { status: 403, when: 'The source may not be read.' },
  source_denied: {
    status: 403,
    when: 'The source server refuses: the image is not public, or the credentials for it are wrong.',
  },
  presets_only: { status: 403, when: 'The service takes presets only, and this needs a key.' },
  not_found: { status: 404, when: 'There is no such source or route.' },
  method_not_allowed: { status: 405, when: 'The route does not take this method.' },
  request_timeout: { status: 408, when: 'The request took too long to arrive.' },
  precondition_failed: { status: 412, when: "The image's ETag is not among those in `If-Match`." },
  too_many_bytes: { status: 413, when: 'An upload or a source is past the byte limit.' },
  too_many_pixels: { status: 413, when: 'The source or the output is past the pixel limit.' },
  too_many_frames: { status: 413, when: 'The animation is past the frame limit.' },
  too_costly: { status: 413, when: 'The job would need too much memory or time.' },
  unknown_format: { status: 415, when: 'The data is not in a known image format.' },
  damaged_image: { status: 422, when: 'The file is damaged or cut short.' },
  unsupported_content: { status: 422, when: 'The file is sound, but holds something that cannot be drawn.' },
  max_bytes_unreachable: { status: 422, when: 'No quality fits in `maxBytes`.' },
  internal: { status: 500, when: 'A fault in truesize. The log has the cause.' },
  source_failed: { status: 502, when: 'The source server failed.' },
  cache_failed: { status: 502, when: 'A purge could not reach the cache.' },
  queue_full: { status: 503, when: 'The service is busy. `Retry-After` says when to try again.' },
  not_ready: { status: 503, when: 'The replica should not be sent requests. Only `/ready` says so.' },
  job_timeout: { status: 503, when: 'The job ran past its time limit.' },
  source_timeout: { status: 504, when: 'The source server took too long.' },
};

const RETRY_AFTER_SECONDS = 1;

/**
 * Passes on the message of a client error from Fastify or its plugins, which only describes the request. Other errors
 * may reveal anything.
 */
export function toPublicError(error: unknown): TruesizeError {
  if (error instanceof TruesizeError) return error;
  const { statusCode = 500, code, message } = error as Partial<FastifyError>;
  // Fastify's own words quote the path, which may hold a signature or a source's password.
  if (code === 'FST_ERR_BAD_URL')
    return new TruesizeError(
      'bad_request',
      'The path is malformed: it is wrongly percent-encoded. Write a % as %25.',
    );
  if (statusCode >= 500)
    return new TruesizeError('internal', 'The request failed, because of a fault in truesize.', {
      cause: error,
    });
  return new TruesizeError(
    statusCode === 413 ? 'too_many_bytes' : 'bad_request',
    `The request is malformed: ${message}.`,
  );
}

/** RFC 9457. With no `type` of its own, a problem's title is its status's. */
export function problemOf({ code, message }: TruesizeError) {
  const { status } = PROBLEMS[code];
  return { type: 'about:blank', title: STATUS_CODES[status], status, code, detail: message };
}

export function sendProblem(reply: FastifyReply, error: TruesizeError): FastifyReply {
  const problem = problemOf(error);
  if (error.code === 'queue_full') reply.header('retry-after', RETRY_AFTER_SECONDS);
  if (error.code === 'unauthorized') reply.header('www-authenticate', 'Bearer');
  return reply
    .code(problem.status)
    .headers({
      'content-type': PROBLEM_TYPE,
      'cache-control': 'no-store',
      'x-content-type-options': 'nosniff',
    })
    .send(Buffer.from(JSON.stringify(problem)));
}
