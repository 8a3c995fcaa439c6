/** Stable names for everything that can go wrong. Programs match on them, so none is ever renamed. */
export type ErrorCode =
  | 'bad_request'
  | 'invalid_parameter'
  | 'unknown_parameter'
  | 'missing_image'
  | 'unauthorized'
  | 'invalid_signature'
  | 'expired'
  | 'forbidden_source'
  | 'source_denied'
  | 'presets_only'
  | 'not_found'
  | 'method_not_allowed'
  | 'request_timeout'
  | 'precondition_failed'
  | 'too_many_bytes'
  | 'too_many_pixels'
  | 'too_many_frames'
  | 'too_costly'
  | 'unknown_format'
  | 'damaged_image'
  | 'unsupported_content'
  | 'max_bytes_unreachable'
  | 'internal'
  | 'source_failed'
  | 'cache_failed'
  | 'source_timeout'
  | 'queue_full'
  | 'not_ready'
  | 'job_timeout';

/** A failure whose message is fit to show to the caller. Anything private goes in `cause`. */
export class TruesizeError extends Error {
  override readonly name = 'TruesizeError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

export const invalidParameter = (message: string): TruesizeError =>
  new TruesizeError('invalid_parameter', message);

/** `reason` completes "The BMP file is damaged: …". */
export const damaged = (format: string, reason: string, cause?: unknown): TruesizeError =>
  new TruesizeError('damaged_image', `The ${format} file is damaged: ${reason}.`, { cause });

/** For a sound file that truesize cannot draw. `content` completes "The PICT file holds …". */
export const unsupported = (format: string, content: string): TruesizeError =>
  new TruesizeError(
    'unsupported_content',
    `The ${format} file holds ${content}, which truesize cannot read.`,
  );

const QUOTED_LENGTH = 80;

/** Quotes a caller's text for a message: escaped, and cut so that a huge value is not echoed. */
export const quote = (text: string): string =>
  JSON.stringify(text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}…` : text);

export const mebibytes = (bytes: number): string => `${Math.ceil(bytes / 2 ** 20)} MiB`;

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
