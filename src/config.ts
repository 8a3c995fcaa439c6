import { messageOf, quote } from './base/errors.ts';
import { ACCESS_VARIABLES } from './config/access.ts';
import { withStandIns } from './config/imgproxy.ts';
import { IMGPROXY_VARIABLES } from './config/imgproxy-variables.ts';
import { IPX_VARIABLES } from './config/ipx.ts';
import { S3_VARIABLES } from './config/s3.ts';
import { SERVICE_VARIABLES } from './config/service.ts';
import { sharesOf } from './config/shares.ts';
import { PROXY_VARIABLES, STORAGE_VARIABLES } from './config/storage.ts';
import { straysAmong } from './config/stray.ts';
import type { Resolved } from './options/parameter.ts';
import { withDefaults } from './options/parse.ts';
import type { Variable } from './options/variable.ts';
import type { Limits } from './pipeline/limits.ts';
import type { PoolSettings } from './workers/pool.ts';

/** The variables, grouped under their headings in the manual. */
export const VARIABLE_GROUPS = {
  'The service': SERVICE_VARIABLES,
  'Access and presets': ACCESS_VARIABLES,
  'Origin and caches': STORAGE_VARIABLES,
  'Outbound proxy': PROXY_VARIABLES,
  S3: S3_VARIABLES,
  imgproxy: IMGPROXY_VARIABLES,
  ipx: IPX_VARIABLES,
};

/** Every environment variable, declared once. */
export const VARIABLES = {
  ...SERVICE_VARIABLES,
  ...ACCESS_VARIABLES,
  ...STORAGE_VARIABLES,
  ...PROXY_VARIABLES,
  ...S3_VARIABLES,
  ...IMGPROXY_VARIABLES,
  ...IPX_VARIABLES,
};

export type Config = Resolved<typeof VARIABLES> & {
  /** About the environment, for the log. */
  readonly warnings: readonly string[];
};

type Name = keyof typeof VARIABLES;

export type Environment = Readonly<Record<string, string | undefined>>;

export class ConfigError extends Error {
  override readonly name = 'ConfigError';

  constructor(problems: readonly string[]) {
    super(`The configuration is wrong:\n${problems.map((problem) => `- ${problem}`).join('\n')}`);
  }
}

const usesS3 = ({ TRUESIZE_ORIGIN: origin, TRUESIZE_CACHE: cache, IMGPROXY_USE_S3 }: Config): boolean =>
  !!IMGPROXY_USE_S3 || [origin, cache].some((place) => typeof place === 'object' && place.kind === 'bucket');

/** Faults that lie between variables. One that is set but wrong has been reported already. */
function mismatchesIn(config: Config, isSet: (name: Name) => boolean): string[] {
  const { IMGPROXY_KEY: keys, IMGPROXY_SALT: salts, TRUESIZE_FALLBACK: fallback } = config;
  const unpaired = (first: Name, second: Name) =>
    isSet(first) !== isSet(second) && `${first} and ${second} must be set together.`;
  return [
    unpaired('IMGPROXY_KEY', 'IMGPROXY_SALT'),
    keys &&
      salts &&
      keys.length !== salts.length &&
      'IMGPROXY_SALT must have one salt for each IMGPROXY_KEY.',
    usesS3(config) && unpaired('AWS_ACCESS_KEY_ID', 'AWS_SECRET_ACCESS_KEY'),
    usesS3(config) &&
      !isSet('AWS_ACCESS_KEY_ID') &&
      isSet('AWS_WEB_IDENTITY_TOKEN_FILE') &&
      unpaired('AWS_WEB_IDENTITY_TOKEN_FILE', 'AWS_ROLE_ARN'),
    config.TRUESIZE_PRESETS_ONLY &&
      !isSet('TRUESIZE_PRESETS') &&
      !isSet('IMGPROXY_PRESETS') &&
      !isSet('IMGPROXY_PRESETS_PATH') &&
      `${isSet('TRUESIZE_PRESETS_ONLY') ? 'TRUESIZE_PRESETS_ONLY' : 'IMGPROXY_ONLY_PRESETS'} needs TRUESIZE_PRESETS or IMGPROXY_PRESETS.`,
    fallback?.kind === 'path' &&
      !isSet('TRUESIZE_ORIGIN') &&
      'TRUESIZE_FALLBACK names no file, and there is no TRUESIZE_ORIGIN to look in.',
  ].filter((problem) => typeof problem === 'string');
}

/** Checks every variable, and reports all that are wrong together. An empty one counts as not set. */
export function loadConfig(environment: Environment): Config {
  const textOf = (name: string) => environment[name]?.trim();
  const { problems, warnings } = straysAmong(Object.keys(environment).filter(textOf), VARIABLES);
  const given: Record<string, unknown> = {};
  for (const [name, { value, valueIn, secret, ambient, aliases = [], whenEmpty }] of Object.entries<Variable>(
    VARIABLES,
  )) {
    const typed =
      [...aliases, name].map(textOf).find(Boolean) ?? (textOf(name) === '' ? whenEmpty : undefined);
    if (!typed) continue;
    try {
      given[name] = (valueIn?.(environment) ?? value).parse(typed);
      const shown = secret || typed.includes('@') ? '' : `, not ${quote(typed)}`;
      if (given[name] !== undefined) continue;
      if (ambient) warnings.push(`${name} is ignored, since it is not ${value.expects}.`);
      else problems.push(`${name} must be ${value.expects}${shown}.`);
    } catch (error) {
      problems.push(`${name}: ${messageOf(error)}`);
    }
  }
  const config = { ...withDefaults(VARIABLES, withStandIns(given)), warnings };
  problems.push(...mismatchesIn(config, (name) => !!textOf(name)));
  if (problems.length > 0) throw new ConfigError(problems);
  return config;
}

const WORK_VARIABLES: readonly Name[] = [
  'TRUESIZE_WORKERS',
  'TRUESIZE_MEMORY',
  'TRUESIZE_MAX_PIXELS',
  'TRUESIZE_MAX_OUTPUT_PIXELS',
  'TRUESIZE_MAX_FRAMES',
  'TRUESIZE_JOB_TIMEOUT',
];

/**
 * Reads the configuration for the library and the commands. Only the variables of the pool and the limits are read,
 * since the others may be meant for a service.
 */
export const loadWorkConfig = (environment: Environment): Config =>
  loadConfig({
    ...Object.fromEntries(WORK_VARIABLES.map((name) => [name, environment[name]])),
    TRUESIZE_CACHE: 'off',
    TRUESIZE_SOURCE_CACHE_SIZE: '0',
  });

export const limitsOf = (config: Config): Limits => ({
  maxPixels: config.TRUESIZE_MAX_PIXELS,
  maxOutputPixels: config.TRUESIZE_MAX_OUTPUT_PIXELS,
  maxFrames: config.TRUESIZE_MAX_FRAMES,
  maxSeconds: config.TRUESIZE_JOB_TIMEOUT,
  maxMemory: sharesOf(config).jobBytes,
});

const QUEUED_PER_WORKER = 64;
/** A few pages full of pictures, which even the smallest service should take at once. */
const LEAST_QUEUE = 256;

export function poolSettingsOf(config: Config): PoolSettings {
  const { workers, jobBytes, intakeBytes, cubeDiskBytes, hasStandby, leftoverBytes, isFrugal } =
    sharesOf(config);
  return {
    workers,
    queue: config.TRUESIZE_QUEUE ?? Math.max(LEAST_QUEUE, QUEUED_PER_WORKER * workers),
    queueTimeoutMs: config.TRUESIZE_QUEUE_TIMEOUT && config.TRUESIZE_QUEUE_TIMEOUT * 1000,
    timeoutMs: config.TRUESIZE_JOB_TIMEOUT * 1000,
    memoryBytes: jobBytes,
    fairness: { hasStandby, fileBytes: intakeBytes },
    leftoverBytes,
    isFrugal,
    keptFileBytes: cubeDiskBytes,
  };
}

/** Whether image work needs a signature or a bearer key. */
export const isLocked = (config: Config): boolean =>
  !!(config.TRUESIZE_SIGNING_KEYS ?? config.TRUESIZE_API_KEYS ?? config.IMGPROXY_KEY);
