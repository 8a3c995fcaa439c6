import { custom, fold } from '../options/value.ts';
import { list, type Variables } from '../options/variable.ts';
import {
  asset,
  bytes,
  bytesOrNone,
  cacheControl,
  cacheLocation,
  headers,
  lifetime,
  origin,
  proxy,
  seconds,
} from './values.ts';

const trust = custom('origin, or a number of seconds with or without a unit', '10m', (typed) =>
  fold(typed) === 'origin' ? ('origin' as const) : lifetime.parse(typed),
);

export const STORAGE_VARIABLES = {
  TRUESIZE_ORIGIN: {
    summary:
      'Where `/image/<path>` and `path` read from: a folder, an http(s) base URL or `s3://bucket/prefix`.',
    value: origin,
    secret: true,
  },
  TRUESIZE_ORIGIN_HEADERS: {
    summary: 'Headers for every request to a web origin. No other server is sent them.',
    value: headers,
    secret: true,
  },
  TRUESIZE_SOURCE_TTL: {
    summary:
      'How long a source is trusted without asking again. `origin` follows its `Cache-Control`, and passes that on.',
    value: trust,
    default: '0',
  },
  TRUESIZE_STALE_IF_ERROR: {
    summary: 'How long after that a cached image is still served, while its origin fails or times out.',
    value: lifetime,
    default: '86400',
  },
  TRUESIZE_FALLBACK: {
    summary: 'An image that is resized and sent in place of a source that is missing.',
    value: asset,
    secret: true,
  },
  TRUESIZE_SOURCE_CACHE_SIZE: {
    summary:
      'Room for downloaded sources, so that further sizes need no download. It counts as memory, even where they lie in temporary files. Default: 128 MiB, or a sixteenth of a small container.',
    value: bytesOrNone,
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
    summary: 'How long to wait for a read from the cache before doing without it.',
    value: seconds,
    default: '2',
  },
  TRUESIZE_CACHE_CONTROL: {
    summary: 'The `Cache-Control` of an image that is asked for with GET.',
    value: cacheControl,
    default: 'public, max-age=86400',
  },
} satisfies Variables;

export const PROXY_VARIABLES = {
  HTTP_PROXY: {
    aliases: ['http_proxy'],
    summary: 'A proxy for outgoing http requests.',
    value: proxy,
    ambient: true,
    secret: true,
  },
  HTTPS_PROXY: {
    aliases: ['https_proxy'],
    summary: 'A proxy for outgoing https requests.',
    value: proxy,
    ambient: true,
    secret: true,
  },
  NO_PROXY: {
    aliases: ['no_proxy'],
    summary: 'Hosts that are reached directly. A name stands for its subdomains too.',
    value: list('names, addresses or networks', 'internal,10.0.0.0/8', (entry) => entry),
  },
} satisfies Variables;
