import { messageOf, quote } from './base/errors.ts';
import { ACCESS_VARIABLES } from './config/access.ts';
import { SERVICE_VARIABLES } from './config/service.ts';
import { sharesOf } from './config/shares.ts';
import { S3_VARIABLES, STORAGE_VARIABLES } from './config/storage.ts';
import { IMGPROXY_VARIABLES } from './dialects/imgproxy/variables.ts';
import type { Resolved } from './options/parameter.ts';
import { withDefaults } from './options/parse.ts';
import type { Variable } from './options/variable.ts';
import type { Limits } from './pipeline/limits.ts';
import type { S3Settings } from './sources/bucket.ts';
import type { PoolSettings } from './workers/pool.ts';

/** Every environment variable, declared once. */
export const VARIABLES = {
  ...SERVICE_VARIABLES,
  ...STORAGE_VARIABLES,
  ...S3_VARIABLES,
  ...ACCESS_VARIABLES,
  ...IMGPROXY_VARIABLES,
};

export type Config = Resolved<typeof VARIABLES>;

export type Environment = Readonly<Record<string, string | undefined>>;

export class ConfigError extends Error {
  override readonly name = 'ConfigError';

  constructor(problems: readonly string[]) {
    super(`The configuration is wrong:\n${problems.map((problem) => `- ${problem}`).join('\n')}`);
  }
}

/** Faults that lie between variables. One that is set but wrong has been reported already. */
function mismatchesIn(config: Config, isSet: (name: keyof Config) => boolean): string[] {
  const { IMGPROXY_KEY: keys, IMGPROXY_SALT: salts, TRUESIZE_ORIGIN: origin, TRUESIZE_CACHE: cache } = config;
  const usesS3 = [origin, cache].some((place) => typeof place === 'object' && place.kind === 'bucket');
  const unpaired = (first: keyof Config, second: keyof Config) =>
    isSet(first) !== isSet(second) && `${first} and ${second} must be set together.`;
  return [
    unpaired('IMGPROXY_KEY', 'IMGPROXY_SALT'),
    keys &&
      salts &&
      keys.length !== salts.length &&
      'IMGPROXY_SALT must have one salt for each IMGPROXY_KEY.',
    usesS3 && unpaired('AWS_ACCESS_KEY_ID', 'AWS_SECRET_ACCESS_KEY'),
    config.TRUESIZE_PRESETS_ONLY &&
      !isSet('TRUESIZE_PRESETS') &&
      !isSet('IMGPROXY_PRESETS') &&
      'TRUESIZE_PRESETS_ONLY needs TRUESIZE_PRESETS or IMGPROXY_PRESETS.',
  ].filter((problem) => typeof problem === 'string');
}

/** Checks every variable, and reports all that are wrong together. An empty one counts as not set. */
export function loadConfig(environment: Environment): Config {
  const given: Record<string, unknown> = {};
  const problems: string[] = [];
  for (const [name, { value, secret }] of Object.entries<Variable>(VARIABLES)) {
    const typed = environment[name]?.trim();
    if (!typed) continue;
    try {
      given[name] = value.parse(typed);
      const shown = secret || typed.includes('@') ? '' : `, not ${quote(typed)}`;
      if (given[name] === undefined) problems.push(`${name} must be ${value.expects}${shown}.`);
    } catch (error) {
      problems.push(`${name}: ${messageOf(error)}`);
    }
  }
  const config = withDefaults(VARIABLES, given);
  problems.push(...mismatchesIn(config, (name) => !!environment[name]?.trim()));
  if (problems.length > 0) throw new ConfigError(problems);
  return config;
}

const WORK_VARIABLES: readonly (keyof Config)[] = [
  'TRUESIZE_WORKERS',
  'TRUESIZE_MEMORY',
  'TRUESIZE_MAX_PIXELS',
  'TRUESIZE_MAX_FRAMES',
  'TRUESIZE_JOB_TIMEOUT',
];

/** For work without a service. Only the pool's and the limits' variables are read: the others may be anyone's. */
export const loadWorkConfig = (environment: Environment): Config =>
  loadConfig({
    ...Object.fromEntries(WORK_VARIABLES.map((name) => [name, environment[name]])),
    TRUESIZE_CACHE: 'off',
  });

export const limitsOf = (config: Config): Limits => ({
  maxPixels: config.TRUESIZE_MAX_PIXELS,
  maxFrames: config.TRUESIZE_MAX_FRAMES,
  maxSeconds: config.TRUESIZE_JOB_TIMEOUT,
  maxMemory: sharesOf(config).jobBytes,
});

const QUEUED_PER_WORKER = 64;

export function poolSettingsOf(config: Config): PoolSettings {
  const { workers, jobBytes } = sharesOf(config);
  return {
    workers,
    queue: config.TRUESIZE_QUEUE ?? QUEUED_PER_WORKER * workers,
    timeoutMs: config.TRUESIZE_JOB_TIMEOUT * 1000,
    memoryBytes: jobBytes,
  };
}

export function s3SettingsOf(config: Config): S3Settings {
  const { AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey } = config;
  return {
    region: config.AWS_REGION ?? config.AWS_DEFAULT_REGION,
    endpoint: config.AWS_ENDPOINT_URL_S3 ?? config.AWS_ENDPOINT_URL,
    addressing: config.TRUESIZE_S3_ADDRESSING,
    credentials:
      accessKeyId && secretAccessKey
        ? { accessKeyId, secretAccessKey, sessionToken: config.AWS_SESSION_TOKEN }
        : undefined,
  };
}

/** Whether image work needs a signature or a bearer key. */
export const isLocked = (config: Config): boolean =>
  !!(config.TRUESIZE_SIGNING_KEYS ?? config.TRUESIZE_API_KEYS ?? config.IMGPROXY_KEY);
