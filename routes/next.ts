import { NEXT_PARAMETERS, nextSource, translateNext } from '../src/dialects/next/translate.ts';
import { limitLifetime } from '../src/http/access.ts';
import { presetSettingsOf } from '../src/http/parameters.ts';
import { sendFromSource } from '../src/http/picture.ts';
import type { Route } from '../src/http/route.ts';
import { parseParameters } from '../src/options/parse.ts';

export const next: Route = {
  name: 'next',
  path: '/_next/image',
  // Next.js adds the slash where `trailingSlash` is set.
  alsoAt: () => '/_next/image/',
  methods: ['GET'],
  summary: "Resize an image, as Next.js's own optimiser does",
  description: 'It never enlarges, and picks the format from `Accept`.',
  parameters: NEXT_PARAMETERS,
  gives: 'image',
  conditional: true,
  handle: (exchange) =>
    sendFromSource(exchange, () => {
      const { request, services } = exchange;
      const asked = parseParameters(NEXT_PARAMETERS, request.pairs);
      limitLifetime(request, asked.expires);
      return {
        given: translateNext(asked, presetSettingsOf(services.config)),
        image: nextSource(asked, services.sources),
      };
    }),
};
