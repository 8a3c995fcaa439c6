import { parsePreset } from '../delivery/presets.ts';
import { boolean, custom } from '../options/value.ts';
import { definitions, type Variables } from '../options/variable.ts';
import { corsOrigins, keys } from './values.ts';

export const ACCESS_VARIABLES = {
  TRUESIZE_SIGNING_KEYS: {
    summary: 'Keys for signed URLs. Any of them is accepted, so a key can be replaced without a gap.',
    value: keys,
    secret: true,
  },
  TRUESIZE_API_KEYS: { summary: 'Keys for `Authorization: Bearer`.', value: keys, secret: true },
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
      'Every request for an image must name a preset, and may give no parameter that changes the picture.',
    value: boolean,
    default: 'false',
  },
} satisfies Variables;
