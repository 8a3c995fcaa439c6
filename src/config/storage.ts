import { choice, custom, text } from '../options/value.ts';
import type { Variables } from '../options/variable.ts';
import { bytes, cacheControl, cacheLocation, origin, seconds, webAddress } from './values.ts';

export const STORAGE_VARIABLES = {
  TRUESIZE_ORIGIN: {
    summary:
      'Where `/image/<path>` and `path` read from: a folder, an http(s) base URL or `s3://bucket/prefix`.',
    value: origin,
    secret: true,
  },
  TRUESIZE_CACHE: {
    summary: 'Where results are kept: `off`, `memory`, a folder or `s3://bucket/prefix`.',
    value: cacheLocation,
    default: 'memory',
  },
  TRUESIZE_CACHE_SIZE: {
    summary:
      'The most that the cache holds. Default: 64 MiB in memory, or a sixteenth of a small container, and 1 GiB in a folder. It does not bound S3.',
    value: bytes,
  },
  TRUESIZE_CACHE_TIMEOUT: {
    summary: 'Seconds to wait for a read from the cache before doing without it.',
    value: seconds,
    default: '2',
  },
  TRUESIZE_CACHE_CONTROL: {
    summary: 'The `Cache-Control` of an image that is asked for with GET.',
    value: cacheControl,
    default: 'public, max-age=86400',
  },
} satisfies Variables;

const region = custom('the name of a region', 'eu-west-1', (typed) =>
  /^[\w-]+$/.test(typed) ? typed : undefined,
);

export const S3_VARIABLES = {
  AWS_ACCESS_KEY_ID: {
    summary: 'For S3. Without it, requests are anonymous.',
    value: text('a key'),
    secret: true,
  },
  AWS_SECRET_ACCESS_KEY: { summary: 'The secret of that key.', value: text('a key'), secret: true },
  AWS_SESSION_TOKEN: { summary: 'For temporary credentials.', value: text('a token'), secret: true },
  AWS_REGION: { summary: "The bucket's region.", value: region },
  AWS_DEFAULT_REGION: { summary: 'Used when `AWS_REGION` is not set.', value: region, default: 'us-east-1' },
  AWS_ENDPOINT_URL_S3: {
    summary: "An S3-compatible store. Default: Amazon's.",
    value: webAddress,
    secret: true,
  },
  AWS_ENDPOINT_URL: {
    summary: 'Used when `AWS_ENDPOINT_URL_S3` is not set.',
    value: webAddress,
    secret: true,
  },
  TRUESIZE_S3_ADDRESSING: {
    summary:
      "Whether the bucket's name goes in the path or in the host name. Default: `virtual` for Amazon, `path` for other stores.",
    value: choice(['path', 'virtual']),
  },
} satisfies Variables;
