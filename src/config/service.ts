import { boolean, choice, integer, text } from '../options/value.ts';
import type { Variables } from '../options/variable.ts';
import { DEFAULT_LIMITS } from '../pipeline/limits.ts';
import { bytes, bytesOrNone, networks, seconds } from './values.ts';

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
    summary:
      'Worker processes, besides the standby for quick jobs. Default: the cores available, but at most one for each 192 MiB of memory.',
    value: integer(1, 1024),
  },
  TRUESIZE_QUEUE: {
    summary: 'Jobs that may wait for a worker. Default: 64 for each worker, and at least 256.',
    value: integer(0),
  },
  TRUESIZE_QUEUE_TIMEOUT: {
    summary: 'How long a job may wait for a worker. Default: without limit.',
    value: seconds,
  },
  TRUESIZE_MEMORY: {
    summary:
      "Memory for running jobs and unread replies. Default: 60% of what the program and the caches leave of the container's limit, or of the machine's memory.",
    value: bytes,
  },
  TRUESIZE_INTAKE_MEMORY: {
    summary:
      'Memory for the files of running jobs, and for uploads and downloads that are not on disk. Default: 20% of the same.',
    value: bytes,
  },
  TRUESIZE_DISK: {
    summary:
      'Room in the temporary folder: half for uploads and downloads that wait, and half for the cubes that tiles are cut from and for decoded sources. With 0 they stay in memory. Default: half of the free space, at most 4 GiB, or 0 if the folder is itself in memory.',
    value: bytesOrNone,
  },
  TRUESIZE_MAX_BYTES: {
    summary: 'The largest upload or source file. Three quarters of `TRUESIZE_INTAKE_MEMORY` is a limit too.',
    value: bytes,
    default: '256MiB',
  },
  TRUESIZE_MAX_PIXELS: {
    summary:
      'The most pixels in a source, over all the frames that are decoded. A still counts one frame of a GIF or an APNG, and of other animations the frames up to its `page`.',
    value: integer(1),
    default: String(DEFAULT_LIMITS.maxPixels),
  },
  TRUESIZE_MAX_OUTPUT_PIXELS: {
    summary: 'The most pixels in an output, over all frames. Default: `TRUESIZE_MAX_PIXELS`.',
    value: integer(1),
  },
  TRUESIZE_MAX_FRAMES: {
    summary: 'The most frames in an animation.',
    value: integer(1),
    default: String(DEFAULT_LIMITS.maxFrames),
  },
  TRUESIZE_JOB_TIMEOUT: {
    summary: 'How long one image may take in a worker. Work that could not finish in that time is refused.',
    value: seconds,
    default: String(DEFAULT_LIMITS.maxSeconds),
  },
  TRUESIZE_FETCH_TIMEOUT: {
    summary: 'How long fetching a source may take, retries included.',
    value: seconds,
    default: '20',
  },
  TRUESIZE_UPLOAD_TIMEOUT: {
    summary: 'How long receiving a request may take.',
    value: seconds,
    default: '120',
  },
  TRUESIZE_REPLY_TIMEOUT: {
    summary: 'How long a client may take to read a reply.',
    value: seconds,
    default: '120',
  },
  TRUESIZE_KEEP_ALIVE_TIMEOUT: {
    summary: "How long an idle connection stays open. Keep it above the load balancer's own idle time.",
    value: seconds,
    default: '72',
  },
  TRUESIZE_TRUSTED_PROXIES: {
    summary: 'The proxies whose `X-Forwarded-For` gives the address that is logged. Default: none.',
    value: networks,
  },
} satisfies Variables;
