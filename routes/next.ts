import { nextCacheControl, nextSource } from '../src/dialects/next/source.ts';
import { NEXT_PARAMETERS, translateNext } from '../src/dialects/next/translate.ts';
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
  handle(exchange) {
    const { request, services } = exchange;
    const { config, sources } = services;
    function order() {
      const asked = parseParameters(NEXT_PARAMETERS, request.pairs);
      limitLifetime(request, asked.expires);
      return {
        ...translateNext(asked, presetSettingsOf(config)),
        image: nextSource(asked.url, sources, config.TRUESIZE_ORIGIN),
      };
    }
    const [, url = ''] = request.pairs.find(([name]) => name === 'url') ?? [];
    return sendFromSource(exchange, order, nextCacheControl(url, config.TRUESIZE_CACHE_CONTROL));
  },
};
