import { parsePreset } from '../delivery/presets.ts';
import { nameMatcher } from '../delivery/tracking.ts';
import { ALL_GROUPS } from '../options/groups/index.ts';
import { boolean, custom } from '../options/value.ts';
import { definitions, list, type Variables } from '../options/variable.ts';
import { parseHostPattern } from '../sources/allowed-hosts.ts';
import { corsOrigins, keys } from './values.ts';

const PARAMETER_NAMES = ALL_GROUPS.flatMap((group) =>
  Object.entries(group).flatMap(([name, { aliases = [] }]) => [name, ...aliases]),
);

/** Ignoring `expires`, say, would let a signed URL live for ever. */
function parseIgnored(pattern: string): string | undefined {
  if (!/^[^*\s&=]+\*?$/.test(pattern)) return undefined;
  const own = PARAMETER_NAMES.find(nameMatcher([pattern]));
  if (own) throw new Error(`${own} is a parameter of truesize, and cannot be ignored.`);
  return pattern;
}

export const ACCESS_VARIABLES = {
  TRUESIZE_SIGNING_KEYS: {
    summary: 'Keys for signed URLs. Any of them is accepted, so a key can be replaced without a gap.',
    value: keys,
    secret: true,
    guard: ['SIGNATURE_KEY', 'SIGNING_SECRET', 'SIGN_KEY', 'SIGNED_KEY', 'URL_KEY', 'KEY', 'SALT'],
  },
  TRUESIZE_API_KEYS: {
    summary: 'Keys for `Authorization: Bearer`.',
    value: keys,
    secret: true,
    guard: [
      'SECRET',
      'SECRET_KEY',
      'TOKEN',
      'API_TOKEN',
      'AUTH_TOKEN',
      'BEARER_KEY',
      'BEARER_TOKEN',
      'PASSWORD',
    ],
  },
  TRUESIZE_ALLOW_PRIVATE_URLS: {
    summary: 'Lets `url` reach loopback, private, link-local and other non-public addresses.',
    value: boolean,
    default: 'false',
  },
  TRUESIZE_ALLOWED_HOSTS: {
    summary: 'The only hosts that `url` may name or be redirected to. Default: any public host.',
    value: list('host names', 'example.com,*.example.org', parseHostPattern),
    guard: ['ALLOW_HOSTS', 'ALLOWED_SOURCES', 'ALLOWED_DOMAINS', 'ALLOWED_HOSTNAMES', 'ALLOWED_URLS'],
  },
  TRUESIZE_CORS_ORIGINS: {
    summary: 'The web origins whose scripts may call the service. Default: none.',
    value: corsOrigins,
  },
  TRUESIZE_PRESETS: {
    summary: 'Named sets of parameters, for `preset`.',
    value: definitions(
      'name:query entries with semicolons or line breaks between them',
      'thumb:w=200&h=200&fit=cover;hero:w=1600',
      /[;\n]/,
      parsePreset,
    ),
    secret: true,
  },
  TRUESIZE_DEFAULTS: {
    summary: 'Parameters for every image, where neither the request nor a preset gives them.',
    value: custom('a query string', 'c=auto&q=70', parsePreset),
    secret: true,
  },
  TRUESIZE_PRESETS_ONLY: {
    summary:
      'Every request for an image must name a preset, and may give no parameter that changes the picture, though an imgproxy or ipx URL may choose the format. Uploads, `/metadata` and `/analysis` then need a key.',
    value: boolean,
    default: 'false',
    guard: [],
  },
  TRUESIZE_IGNORED_PARAMETERS: {
    summary:
      'Query parameters to ignore, besides `utm_*`, `fbclid`, `gclid` and their kind. A name may end in `*`.',
    value: list('names', 'ref,campaign_*', parseIgnored),
  },
} satisfies Variables;
