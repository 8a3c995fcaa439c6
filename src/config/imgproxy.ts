import type { SourceRules } from '../dialects/imgproxy/source.ts';
import type { TranslationSettings } from '../dialects/imgproxy/translate.ts';
import type { Given, Resolved } from '../options/parameter.ts';
import { DEFAULT_LIMITS } from '../pipeline/limits.ts';
import type { Asset } from '../sources/location.ts';
import type { ACCESS_VARIABLES } from './access.ts';
import type { IMGPROXY_VARIABLES } from './imgproxy-variables.ts';
import type { S3_VARIABLES } from './s3.ts';
import type { SERVICE_VARIABLES } from './service.ts';
import type { STORAGE_VARIABLES } from './storage.ts';

// Translates imgproxy's variables into our settings. Our own variables win wherever both are set.

type Ours = Given<
  typeof SERVICE_VARIABLES & typeof ACCESS_VARIABLES & typeof STORAGE_VARIABLES & typeof S3_VARIABLES
>;
type Theirs = Resolved<typeof IMGPROXY_VARIABLES>;

/** Gives those of our variables that are not set the values of their counterparts. */
export function withStandIns<T extends Ours & Partial<Theirs>>(given: T): T {
  const {
    IMGPROXY_MAX_SRC_RESOLUTION: megapixels,
    IMGPROXY_TTL: ttl,
    IMGPROXY_S3_ENDPOINT_USE_PATH_STYLE: inPath,
  } = given;
  const limitsSources = megapixels && !given.TRUESIZE_MAX_PIXELS;
  const standIns: Ours = {
    HOST: given.IMGPROXY_BIND?.host,
    PORT: given.IMGPROXY_BIND?.port,
    TRUESIZE_PRESETS_ONLY: given.IMGPROXY_ONLY_PRESETS,
    TRUESIZE_CORS_ORIGINS: given.IMGPROXY_ALLOW_ORIGIN,
    AWS_REGION: given.IMGPROXY_S3_REGION,
    AWS_ENDPOINT_URL_S3: given.AWS_ENDPOINT_URL ?? given.IMGPROXY_S3_ENDPOINT,
    TRUESIZE_S3_ADDRESSING: inPath === undefined ? undefined : inPath ? 'path' : 'virtual',
    ...(limitsSources && {
      TRUESIZE_MAX_PIXELS: Math.round(megapixels * 1e6),
      TRUESIZE_MAX_OUTPUT_PIXELS: DEFAULT_LIMITS.maxPixels,
    }),
    TRUESIZE_MAX_BYTES: given.IMGPROXY_MAX_SRC_FILE_SIZE || undefined,
    TRUESIZE_CACHE_CONTROL: ttl === undefined ? undefined : ttl > 0 ? `public, max-age=${ttl}` : 'no-cache',
    TRUESIZE_SOURCE_TTL: given.IMGPROXY_CACHE_CONTROL_PASSTHROUGH ? 'origin' : undefined,
    TRUESIZE_FALLBACK:
      given.IMGPROXY_FALLBACK_IMAGE_DATA ??
      given.IMGPROXY_FALLBACK_IMAGE_PATH ??
      given.IMGPROXY_FALLBACK_IMAGE_URL,
  };
  const overruled: Partial<Theirs> = {
    ...(given.TRUESIZE_MAX_FRAMES && { IMGPROXY_MAX_ANIMATION_FRAMES: undefined }),
    ...(given.TRUESIZE_ALLOW_PRIVATE_URLS !== undefined && {
      IMGPROXY_ALLOW_PRIVATE_SOURCE_ADDRESSES: false,
      IMGPROXY_ALLOW_LOOPBACK_SOURCE_ADDRESSES: false,
      IMGPROXY_ALLOW_LINK_LOCAL_SOURCE_ADDRESSES: false,
    }),
  };
  // The Docker image sets this HOST, which must not widen an address that the operator chose.
  const narrowed = given.HOST === '0.0.0.0' && standIns.HOST && { HOST: standIns.HOST };
  return { ...standIns, ...given, ...overruled, ...narrowed };
}

/** Gives the ranges by the names that ipaddr.js has for them. */
export const privateRangesOf = (config: Theirs): string[] => [
  ...(config.IMGPROXY_ALLOW_PRIVATE_SOURCE_ADDRESSES ? ['private', 'uniqueLocal'] : []),
  ...(config.IMGPROXY_ALLOW_LOOPBACK_SOURCE_ADDRESSES ? ['loopback'] : []),
  ...(config.IMGPROXY_ALLOW_LINK_LOCAL_SOURCE_ADDRESSES ? ['linkLocal'] : []),
];

export const watermarkOf = (config: Theirs): Asset | undefined =>
  config.IMGPROXY_WATERMARK_DATA ?? config.IMGPROXY_WATERMARK_PATH ?? config.IMGPROXY_WATERMARK_URL;

export function sourceRulesOf(config: Ours & Theirs): SourceRules {
  const {
    IMGPROXY_S3_ALLOWED_BUCKETS: allowed,
    IMGPROXY_S3_DENIED_BUCKETS: denied = [],
    IMGPROXY_USE_S3: any,
  } = config;
  return {
    origin: config.TRUESIZE_ORIGIN,
    root: config.IMGPROXY_LOCAL_FILESYSTEM_ROOT,
    base: config.IMGPROXY_BASE_URL,
    patterns: config.IMGPROXY_ALLOWED_SOURCES,
    querySeparator: config.IMGPROXY_SOURCE_URL_QUERY_SEPARATOR,
    // A bucket's name may become a host's, in which case does not count.
    allowsBucket: (name) =>
      any !== false && !denied.includes(name.toLowerCase()) && (allowed?.includes(name) ?? !!any),
  };
}

export function translationSettingsOf(config: Theirs): TranslationSettings {
  const switchedOn = (...kinds: ('AUTO' | 'ENFORCE')[]) =>
    (['JXL', 'AVIF', 'WEBP'] as const)
      .filter((format) => kinds.some((kind) => config[`IMGPROXY_${kind}_${format}`]))
      .map((format) => format.toLowerCase());
  const configured = {
    quality: config.IMGPROXY_QUALITY,
    qualities: config.IMGPROXY_FORMAT_QUALITY,
    skipped: config.IMGPROXY_SKIP_PROCESSING_FORMATS,
    stripMetadata: config.IMGPROXY_STRIP_METADATA ?? true,
    keepCopyright: config.IMGPROXY_KEEP_COPYRIGHT ?? true,
    stripProfile: config.IMGPROXY_STRIP_COLOR_PROFILE ?? true,
    autoRotate: config.IMGPROXY_AUTO_ROTATE,
    preserveHdr: config.IMGPROXY_PRESERVE_HDR,
    download: config.IMGPROXY_RETURN_ATTACHMENT,
    mostFrames: config.IMGPROXY_MAX_ANIMATION_FRAMES,
    frameMegapixels: config.IMGPROXY_MAX_ANIMATION_FRAME_RESOLUTION,
    mostSide: config.IMGPROXY_MAX_RESULT_DIMENSION,
  };
  return {
    configured,
    imgproxyPresets: new Map([...(config.IMGPROXY_PRESETS ?? []), ...(config.IMGPROXY_PRESETS_PATH ?? [])]),
    allowsLimits: config.IMGPROXY_ALLOW_SECURITY_OPTIONS,
    automatic: switchedOn('AUTO', 'ENFORCE'),
    enforced: switchedOn('ENFORCE'),
    preferredFormats: config.IMGPROXY_PREFERRED_FORMATS,
    watermarkOpacity: watermarkOf(config) && config.IMGPROXY_WATERMARK_OPACITY,
  };
}
