import { unescape as percentDecode } from 'node:querystring';
import { ipxSource } from '../src/dialects/ipx/source.ts';
import { translateIpx } from '../src/dialects/ipx/translate.ts';
import { checkExpiry, presetSettingsOf } from '../src/http/parameters.ts';
import { sendFromSource } from '../src/http/picture.ts';
import type { Route } from '../src/http/route.ts';
import { rawTail } from '../src/http/target.ts';
import { ACCESS_PARAMETERS } from '../src/options/groups/request.ts';

export const ipx: Route = {
  name: 'ipx',
  path: '/_ipx/{modifiers}/{source}',
  pathParameters: {
    modifiers: 'Such as `s_300x200,f_webp`, with `,` or `&` between them; `_` for none.',
    source: 'A path in the origin, or an http or https URL. It may start with an alias from `IPX_ALIAS`.',
  },
  methods: ['GET'],
  summary: "Resize and convert an image, by ipx's URL grammar, as Nuxt Image uses it",
  parameters: ACCESS_PARAMETERS,
  gives: 'image',
  conditional: true,
  handle: (exchange) =>
    sendFromSource(exchange, () => {
      const { config, sources } = exchange.services;
      checkExpiry(exchange);
      const path = percentDecode(rawTail(exchange.request));
      const { source, ...order } = translateIpx(path, presetSettingsOf(config));
      return { ...order, image: ipxSource(source, sources, config.IPX_ALIAS, config.TRUESIZE_ORIGIN) };
    }),
};
