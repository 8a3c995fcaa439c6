import { attempt } from '../base/attempt.ts';
import type { Alias } from '../dialects/ipx/source.ts';
import { custom } from '../options/value.ts';
import type { Variables } from '../options/variable.ts';

const aliases = custom<Alias[]>(
  'a JSON object with a path or a URL for each name',
  '{"unsplash":"https://images.unsplash.com"}',
  (typed) => {
    const entries = typed.startsWith('{') ? attempt(() => Object.entries(JSON.parse(typed))) : undefined;
    return entries?.every((entry): entry is Alias => typeof entry[1] === 'string') ? entries : undefined;
  },
);

export const IPX_VARIABLES = {
  IPX_ALIAS: {
    summary: "Nuxt Image's `alias`: what the start of a source stands for, in an `/_ipx` URL.",
    value: aliases,
    secret: true,
  },
} satisfies Variables;
