import { availableParallelism, totalmem } from 'node:os';
import { messageOf, quote } from './base/errors.ts';
import type { Parameters, Resolved } from './options/parameter.ts';
import { withDefaults } from './options/parse.ts';
import { boolean, choice, custom, fold, integer, positive, text, type Value } from './options/value.ts';
import { DEFAULT_LIMITS, type Limits } from './pipeline/limits.ts';
import { parseHostPattern } from './sources/allowed-hosts.ts';
import type { PoolSettings } from './workers/pool.ts';

const UNITS: Readonly<Record<string, number>> = {
  '': 1,
  k: 1e3,
  m: 1e6,
  g: 1e9,
  ki: 2 ** 10,
  mi: 2 ** 20,
  gi: 2 ** 30,
};

const bytes = custom('a number of bytes above 0, with or without a unit', '256MiB', (typed) => {
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?) ?([kmg]i?)?b?$/.exec(fold(typed)) ?? [];
  return Math.floor(Number(amount) * UNITS[unit]) || undefined;
});

function list<T>(expects: string, example: string, parseItem: (item: string) => T | undefined): Value<T[]> {
  return custom(`a comma-separated list of ${expects}`, example, (typed) => {
    const items = typed
      .split(',')
      .map((item) => item.trim())
      .filter(Boolean)
      .map(parseItem);
    return items.length > 0 && items.every((item) => item !== undefined) ? items : undefined;
  });
}

/** Timers overflow at about 24 days. */
const seconds = positive(86_400);

/** Every environment variable, declared once. */
export const VARIABLES = {
  PORT: { summary: 'The port to listen on. 0 picks a free one.', value: integer(0, 65535), default: '3000' },
  HOST: { summary: 'The address to listen on.', value: text('an address'), default: '127.0.0.1' },
  TRUESIZE_LOG_LEVEL: {
    summary: 'Logs are JSON lines on standard output.',
    value: choice(['silent', 'error', 'warn', 'info', 'debug']),
    default: 'info',
  },
  TRUESIZE_WORKERS: { summary: 'Worker threads. Default: the cores available.', value: integer(1, 1024) },
  TRUESIZE_QUEUE: {
    summary: 'Jobs that may wait for a worker. Default: 64 for each worker.',
    value: integer(0),
  },
  TRUESIZE_MEMORY: {
    summary:
      "Memory for the pixels of running jobs. Default: half of the container's limit, or of the machine's memory.",
    value: bytes,
  },
  TRUESIZE_MAX_BYTES: { summary: 'The largest upload or source file.', value: bytes, default: '256MiB' },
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
    summary: 'Seconds that one image may take in a worker.',
    value: seconds,
    default: '60',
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
  TRUESIZE_ALLOW_PRIVATE_URLS: {
    summary: 'Lets `url` reach loopback, private, link-local and other non-public addresses.',
    value: boolean,
    default: 'false',
  },
  TRUESIZE_ALLOWED_HOSTS: {
    summary: 'The only hosts that `url` may name or be redirected to. Default: any public host.',
    value: list('host names', 'example.com,*.example.org', parseHostPattern),
  },
} satisfies Parameters;

export type Config = Resolved<typeof VARIABLES>;

export type Environment = Readonly<Record<string, string | undefined>>;

export class ConfigError extends Error {
  override readonly name = 'ConfigError';

  constructor(problems: readonly string[]) {
    super(`The configuration is wrong:\n${problems.map((problem) => `- ${problem}`).join('\n')}`);
  }
}

/** Checks every variable, and reports all that are wrong together. An empty one counts as not set. */
export function loadConfig(environment: Environment): Config {
  const given: Record<string, unknown> = {};
  const problems: string[] = [];
  for (const [name, { value }] of Object.entries(VARIABLES)) {
    const typed = environment[name]?.trim();
    if (!typed) continue;
    try {
      given[name] = value.parse(typed);
      if (given[name] === undefined) problems.push(`${name} must be ${value.expects}, not ${quote(typed)}.`);
    } catch (error) {
      problems.push(`${name}: ${messageOf(error)}`);
    }
  }
  if (problems.length > 0) throw new ConfigError(problems);
  return withDefaults(VARIABLES, given);
}

export const limitsOf = (config: Config): Limits => ({
  maxPixels: config.TRUESIZE_MAX_PIXELS,
  maxFrames: config.TRUESIZE_MAX_FRAMES,
});

const QUEUED_PER_WORKER = 64;

export function poolSettingsOf(config: Config): PoolSettings {
  const workers = config.TRUESIZE_WORKERS ?? availableParallelism();
  const available = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return {
    workers,
    queue: config.TRUESIZE_QUEUE ?? QUEUED_PER_WORKER * workers,
    timeoutMs: config.TRUESIZE_JOB_TIMEOUT * 1000,
    memoryBytes: config.TRUESIZE_MEMORY ?? available / 2,
  };
}
