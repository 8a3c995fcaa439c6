import { readFileSync } from 'node:fs';
import { anyFormat, readQualities } from '../dialects/imgproxy/options.ts';
import { parseImgproxyPreset } from '../dialects/imgproxy/presets.ts';
import { boolean, custom, decimal, integer, text, type Value } from '../options/value.ts';
import { definitions, list, type Variables } from '../options/variable.ts';
import { parseSourcePattern } from '../sources/allowed-hosts.ts';
import { type Asset, hasScheme } from '../sources/location.ts';
import { region } from './s3.ts';
import { corsOrigins, file, origin, proxy, webAddress } from './values.ts';

/** `Buffer.from` would stop at the first wrong digit, and leave a weaker key. */
const hexKeys = list('hex strings', '736563726574', (digits) =>
  /^([\da-f]{2})+$/i.test(digits) ? Buffer.from(digits, 'hex') : undefined,
);

/** Go also reads `t` and `f`. */
const truth: Value<boolean> = {
  ...boolean,
  parse: (typed) => boolean.parse(typed.replace(/^t$/i, '1').replace(/^f$/i, '0')),
};

const flag = (summary: string) => ({ summary, value: truth });

/** As in imgproxy, a name may hold whatever a segment of a URL can. */
const presets = (separator: RegExp | string) =>
  definitions(
    'name=options entries with commas between them',
    'thumb=rs:fill:200:200/q:70,soft=bl:2',
    separator,
    parseImgproxyPreset,
    (name) => !name.includes('/'),
  );

const presetFile = custom('a file with one name=options entry on each line', 'presets.txt', (path) =>
  presets('\n').parse(readFileSync(path, 'utf8')),
);

const presetList = presets(/[,\n]/);

/** As in imgproxy, an endpoint without a scheme is reached without TLS. */
const endpoint = custom('an http or https URL, or a host and its port', 'minio:9000', proxy.parse);

const bind = custom('an optional address, a colon and a port', ':8080', (typed) => {
  const [, host, digits = ''] = /^\[?(.*?)\]?:(\d+)$/.exec(typed) ?? [];
  const port = integer(0, 65535).parse(digits);
  return port === undefined ? undefined : { host: host || '0.0.0.0', port };
});

const pathPrefix = custom('a path', '/', (typed) =>
  /^[\w./~-]+$/.test(typed) ? `/${typed}/`.replace(/\/+/g, '/').slice(0, -1) : undefined,
);

const base = custom('the start of an address', 'https://example.com/images/', (typed) =>
  hasScheme(typed) ? typed : undefined,
);

const qualities = custom(
  'format=quality entries with commas between them',
  'webp=70,avif=50',
  (typed) => readQualities(typed.split(/\s*[,=]\s*/)).qualities,
);

const buckets = list('names', 'photos,logos', (name) => name);

const assetAt = custom<Asset>('an http or https URL', 'https://example.com/logo.png', (typed) => {
  const url = webAddress.parse(typed);
  return url && { kind: 'web', url };
});

const assetIn: Value<Asset> = {
  expects: 'an image in base64',
  schema: { type: 'string' },
  parse: (typed) =>
    /^[\w+/=\s-]+$/.test(typed) ? { kind: 'data', bytes: Buffer.from(typed, 'base64') } : undefined,
};

export const IMGPROXY_VARIABLES = {
  IMGPROXY_BIND: { summary: 'Stands in for `HOST` and `PORT`.', value: bind },
  IMGPROXY_PATH_PREFIX: {
    summary:
      "Also serves imgproxy's URLs, and `/health`, under this path. `/`, or an empty value, serves them with no prefix.",
    value: pathPrefix,
    whenEmpty: '/',
  },
  IMGPROXY_KEY: {
    summary: "Keys for the signatures of imgproxy's URLs.",
    value: hexKeys,
    secret: true,
    guard: [],
  },
  IMGPROXY_SALT: { summary: 'One salt for each of those keys.', value: hexKeys, secret: true, guard: [] },
  IMGPROXY_SIGNATURE_SIZE: { summary: 'Bytes in such a signature.', value: integer(1, 32), default: '32' },
  IMGPROXY_SECRET: {
    summary:
      'All image work needs this in `Authorization: Bearer`, besides any signature. One of `TRUESIZE_API_KEYS` does too.',
    value: text('a secret'),
    secret: true,
    guard: [],
  },
  IMGPROXY_PRESETS: {
    summary: "Presets for imgproxy's URLs, in its syntax. One named `default` applies to all of them.",
    value: presetList,
    valueIn: ({ IMGPROXY_PRESETS_SEPARATOR: separator }) => (separator ? presets(separator) : presetList),
  },
  IMGPROXY_PRESETS_SEPARATOR: {
    summary: 'What stands between those presets. Default: a comma or a line break.',
    value: text('any text'),
  },
  IMGPROXY_PRESETS_PATH: { summary: 'More such presets.', value: presetFile },
  IMGPROXY_ONLY_PRESETS: { ...flag('Stands in for `TRUESIZE_PRESETS_ONLY`.'), guard: [] },
  IMGPROXY_ALLOW_ORIGIN: { summary: 'Stands in for `TRUESIZE_CORS_ORIGINS`.', value: corsOrigins },

  IMGPROXY_LOCAL_FILESYSTEM_ROOT: {
    summary: 'Where `local://` sources are, if there is no `TRUESIZE_ORIGIN`.',
    value: origin,
  },
  IMGPROXY_BASE_URL: {
    summary:
      'Is put before every source, where there is no `TRUESIZE_ORIGIN`. It may be a private address. It binds `url` too, unless `TRUESIZE_ALLOWED_HOSTS` is set.',
    value: base,
    secret: true,
  },
  IMGPROXY_SOURCE_URL_QUERY_SEPARATOR: {
    summary: "Ends the file's name in a `local://` source. With `none`, or an empty value, nothing does.",
    value: custom('any text, or none', '??', (typed) => (typed === 'none' ? '' : typed)),
    default: '?',
    whenEmpty: 'none',
  },
  IMGPROXY_ALLOWED_SOURCES: {
    summary:
      'What a source must start with; `*` stands for anything but a slash. It binds `url` and redirects too, unless `TRUESIZE_ALLOWED_HOSTS` is set, but not paths in `TRUESIZE_ORIGIN`.',
    value: list('patterns', 'https://*.example.com/,local://', parseSourcePattern),
    guard: [],
  },
  IMGPROXY_ALLOW_PRIVATE_SOURCE_ADDRESSES: flag('Lets URLs reach private networks.'),
  IMGPROXY_ALLOW_LOOPBACK_SOURCE_ADDRESSES: flag('Lets URLs reach loopback addresses.'),
  IMGPROXY_ALLOW_LINK_LOCAL_SOURCE_ADDRESSES: flag('Lets URLs reach link-local addresses.'),
  IMGPROXY_MAX_REDIRECTS: {
    summary: 'The most redirects that any source may take.',
    value: integer(0, 100),
    default: '5',
  },
  IMGPROXY_USE_S3: flag('Lets `s3://` sources name any bucket that the credentials can read.'),
  IMGPROXY_S3_ALLOWED_BUCKETS: {
    summary: 'Lets them name these buckets, and no others.',
    value: buckets,
    guard: [],
  },
  IMGPROXY_S3_DENIED_BUCKETS: { summary: 'Buckets that they may not name.', value: buckets, guard: [] },
  IMGPROXY_S3_REGION: { summary: 'Stands in for `AWS_REGION`.', value: region },
  IMGPROXY_S3_ENDPOINT: { summary: 'Stands in for `AWS_ENDPOINT_URL_S3`.', value: endpoint, secret: true },
  IMGPROXY_S3_ENDPOINT_USE_PATH_STYLE: flag('Stands in for `TRUESIZE_S3_ADDRESSING`.'),

  IMGPROXY_MAX_SRC_RESOLUTION: {
    summary: 'Stands in for `TRUESIZE_MAX_PIXELS`, in megapixels and for sources alone.',
    value: decimal(1e-6, 1e6),
  },
  IMGPROXY_MAX_SRC_FILE_SIZE: { summary: 'Stands in for `TRUESIZE_MAX_BYTES`.', value: integer(0) },
  IMGPROXY_MAX_ANIMATION_FRAMES: {
    summary: 'An animation is cut after this many frames, unless `TRUESIZE_MAX_FRAMES` is set.',
    value: integer(1),
  },
  IMGPROXY_MAX_ANIMATION_FRAME_RESOLUTION: {
    summary: 'The default of `max_animation_frame_resolution`.',
    value: decimal(0, 1e6),
  },
  IMGPROXY_MAX_RESULT_DIMENSION: { summary: 'The default of `max_result_dimension`.', value: integer(0) },
  IMGPROXY_ALLOW_SECURITY_OPTIONS: flag('Lets a URL give `max_src_resolution` and the other limits.'),

  IMGPROXY_TTL: { summary: 'Stands in for `TRUESIZE_CACHE_CONTROL`, as its `max-age`.', value: integer(0) },
  IMGPROXY_CACHE_CONTROL_PASSTHROUGH: flag('Stands in for `TRUESIZE_SOURCE_TTL=origin`.'),
  IMGPROXY_QUALITY: {
    summary: 'The quality of formats that have none of their own. Default: 80.',
    value: integer(1, 100),
  },
  IMGPROXY_FORMAT_QUALITY: {
    summary: 'Default: 79 for WebP, 63 for AVIF and 77 for JPEG XL.',
    value: qualities,
  },
  IMGPROXY_AUTO_WEBP: {
    ...flag('Gives WebP to clients that accept it, where a URL names no format.'),
    aliases: ['IMGPROXY_ENABLE_WEBP_DETECTION'],
  },
  IMGPROXY_AUTO_AVIF: {
    ...flag('The same for AVIF, which comes before WebP.'),
    aliases: ['IMGPROXY_ENABLE_AVIF_DETECTION'],
  },
  IMGPROXY_AUTO_JXL: flag('The same for JPEG XL, which comes before both.'),
  IMGPROXY_ENFORCE_WEBP: flag('Gives WebP to clients that accept it, whatever format a URL names.'),
  IMGPROXY_ENFORCE_AVIF: flag('The same for AVIF.'),
  IMGPROXY_ENFORCE_JXL: flag('The same for JPEG XL.'),
  IMGPROXY_PREFERRED_FORMATS: {
    summary:
      'Where nothing else chooses a format, a source keeps one of these, or gets the first that can hold it. Default: `jpeg,png,gif`.',
    value: list('formats', 'webp,jpeg,png,gif', anyFormat.parse),
  },
  IMGPROXY_SKIP_PROCESSING_FORMATS: {
    summary: 'Adds to `skip_processing`.',
    value: list('formats', 'svg,gif', anyFormat.parse),
  },
  IMGPROXY_STRIP_METADATA: flag('The default of `strip_metadata`.'),
  IMGPROXY_KEEP_COPYRIGHT: flag('The default of `keep_copyright`.'),
  IMGPROXY_STRIP_COLOR_PROFILE: flag('The default of `strip_color_profile`.'),
  IMGPROXY_AUTO_ROTATE: flag('The default of `auto_rotate`.'),
  IMGPROXY_PRESERVE_HDR: flag('The default of `preserve_hdr`.'),
  IMGPROXY_RETURN_ATTACHMENT: flag('The default of `return_attachment`.'),

  IMGPROXY_WATERMARK_DATA: { summary: 'The image for `watermark`.', value: assetIn, secret: true },
  IMGPROXY_WATERMARK_PATH: { summary: 'The same, as a file.', value: file },
  IMGPROXY_WATERMARK_URL: { summary: 'The same, on a web server.', value: assetAt, secret: true },
  IMGPROXY_WATERMARK_OPACITY: {
    summary: 'Multiplies the opacity that a URL gives it.',
    value: decimal(0, 1),
    default: '1',
  },
  IMGPROXY_FALLBACK_IMAGE_DATA: {
    summary: 'Stands in for `TRUESIZE_FALLBACK`.',
    value: assetIn,
    secret: true,
  },
  IMGPROXY_FALLBACK_IMAGE_PATH: { summary: 'The same, as a file.', value: file },
  IMGPROXY_FALLBACK_IMAGE_URL: { summary: 'The same, on a web server.', value: assetAt, secret: true },
} satisfies Variables;

/** Variables of imgproxy that restrict what callers can do, or that bring in others that may. */
export const UNHONOURED_GUARDS = [
  { names: /_ENV_(LOCAL|AWS|GCP)_/, remedy: 'Set the variables that it would load directly.' },
  { names: /_(KEY|SALT)_PATH$/, remedy: 'Set IMGPROXY_KEY and IMGPROXY_SALT.' },
  { names: /_(GCS|ABS|SWIFT)_(ALLOWED|DENIED)_BUCKETS$/, remedy: 'truesize does not read that store.' },
  { names: /_SOURCE_URL_ENCRYPTION_KEY$/, remedy: 'Sources cannot be encrypted: sign their URLs.' },
  { names: /_ALLOWED_PROCESSING_OPTIONS$/, remedy: 'Sign the URLs, or set IMGPROXY_ONLY_PRESETS.' },
  { names: /_S3_ASSUME_ROLE_ARN$/, remedy: "Give the service that role's own credentials." },
];
