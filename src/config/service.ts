import { boolean, choice, integer, text } from '../options/value.ts';
import { list, type Variables } from '../options/variable.ts';
import { DEFAULT_LIMITS } from '../pipeline/limits.ts';
import { parseHostPattern } from '../sources/allowed-hosts.ts';
import { bytes, seconds } from './values.ts';

export const SERVICE_VARIABLES = {
  PORT: { summary: 'The port to listen on. 0 picks a free one.', value: integer(0, 65535), default: '3000' },
  HOST: { summary: 'The address to listen on.', value: text('an address'), default: '127.0.0.1' },
  TRUESIZE_LOG_LEVEL: {
    summary: 'Logs are JSON lines on standard output.',
    value: choice(['silent', 'error', 'warn', 'info', 'debug']),
    default: 'info',
  },
  TRUESIZE_PLAYGROUND: {
    summary: 'Serves the playground at `/` and the API viewer at `/docs`.',
    value: boolean,
    default: 'true',
  },
  TRUESIZE_WORKERS: {
    summary: 'Worker processes. Default: the cores available, but at most one for each 192 MiB of memory.',
    value: integer(1, 1024),
  },
  TRUESIZE_QUEUE: {
    summary: 'Jobs that may wait for a worker. Default: 64 for each worker.',
    value: integer(0),
  },
  TRUESIZE_MEMORY: {
    summary:
      "Memory for running jobs and unread replies. Default: 60% of what the program and the cache leave of the container's limit, or of the machine's memory.",
    value: bytes,
  },
  TRUESIZE_INTAKE_MEMORY: {
    summary: 'Memory for uploads and source files. Default: 20% of the same.',
    value: bytes,
  },
  TRUESIZE_MAX_BYTES: {
    summary: 'The largest upload or source file. Three quarters of `TRUESIZE_INTAKE_MEMORY` is a limit too.',
    value: bytes,
    default: '256MiB',
  },
  TRUESIZE_MAX_PIXELS: {
    summary: 'The most pixels in a source or an output, over all frames.',
    value: integer(1),
    default: String(DEFAULT_LIMITS.maxPixels),
  },
  TRUESIZE_MAX_FRAMES: {
    summary: 'The most frames in an animation.',
    value: integer(1),
    default: String(DEFAULT_LIMITS.maxFrames),
  },
  TRUESIZE_JOB_TIMEOUT: {
    summary: 'Seconds that one image may take in a worker. Work that could not finish in them is refused.',
    value: seconds,
    default: String(DEFAULT_LIMITS.maxSeconds),
  },
  TRUESIZE_FETCH_TIMEOUT: {
    summary: 'Seconds that fetching a source may take.',
    value: seconds,
    default: '20',
  },
  TRUESIZE_UPLOAD_TIMEOUT: {
    summary: 'Seconds that receiving a request may take.',
    value: seconds,
    default: '120',
  },
  TRUESIZE_REPLY_TIMEOUT: {
    summary: 'Seconds that a client may take to read a reply.',
    value: seconds,
    default: '120',
  },
  TRUESIZE_ALLOW_PRIVATE_URLS: {
    summary: 'Lets `url` reach loopback, private, link-local and other non-public addresses.',
    value: boolean,
    default: 'false',
  },
  TRUESIZE_ALLOWED_HOSTS: {
    summary: 'The only hosts that `url` may name or be redirected to. Default: any public host.',
    value: list('host names', 'example.com,*.example.org', parseHostPattern),
  },
} satisfies Variables;
