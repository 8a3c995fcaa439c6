import { unescape as percentDecode } from 'node:querystring';
import { translateIpx } from '../src/dialects/ipx/translate.ts';
import { checkExpiry, presetSettingsOf } from '../src/http/parameters.ts';
import { sendFromSource } from '../src/http/picture.ts';
import type { Route } from '../src/http/route.ts';
import { rawTail } from '../src/http/target.ts';
import { ACCESS_PARAMETERS } from '../src/options/groups/request.ts';
import { hasScheme } from '../src/sources/location.ts';

export const ipx: Route = {
  name: 'ipx',
  path: '/_ipx/{modifiers}/{source}',
  pathParameters: {
    modifiers: 'Such as `s_300x200,f_webp`, with `,` or `&` between them; `_` for none.',
    source: 'A path in the origin, or an http or https URL.',
  },
  methods: ['GET'],
  summary: "Resize and convert an image, by ipx's URL grammar, as Nuxt Image uses it",
  parameters: ACCESS_PARAMETERS,
  gives: 'image',
  conditional: true,
  handle: (exchange) =>
    sendFromSource(exchange, () => {
      const { request, services } = exchange;
      checkExpiry(exchange);
      const { source, ...order } = translateIpx(
        percentDecode(rawTail(request)),
        presetSettingsOf(services.config),
      );
      const { config, sources } = services;
      const isOnWeb = config.TRUESIZE_ORIGIN?.kind === 'web' && !hasScheme(source);
      return {
        ...order,
        image: isOnWeb ? sources.pathWithQuery(source) : sources.urlOrPath(source, 'The source'),
      };
    }),
};
