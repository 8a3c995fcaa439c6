import { unescape as percentDecode } from 'node:querystring';
import { sourceRulesOf } from '../src/config/imgproxy.ts';
import { imgproxySource } from '../src/dialects/imgproxy/source.ts';
import { readParameters } from '../src/http/parameters.ts';
import { sendFromSource } from '../src/http/picture.ts';
import type { Exchange, Route } from '../src/http/route.ts';
import { rawQuery, rawTail } from '../src/http/target.ts';
import { PICTURE_PARAMETERS } from '../src/options/groups/picture.ts';
import { ACCESS_PARAMETERS, REPLY_PARAMETERS } from '../src/options/groups/request.ts';
import type { Source } from '../src/sources/source.ts';

const codec = { ...PICTURE_PARAMETERS.codec, default: 'same' };

const parameters = { ...PICTURE_PARAMETERS, codec, ...REPLY_PARAMETERS, ...ACCESS_PARAMETERS };

const pathOf = ({ request }: Exchange): string => percentDecode(rawTail(request));

/** The sources that a purge of this path must forget. Other services' URLs may add a query, or use an origin of their own. */
function purgedBy(exchange: Exchange): Source[] {
  const { config, sources } = exchange.services;
  const path = pathOf(exchange);
  const rules = sourceRulesOf(config);
  return [...new Set(['', rawQuery(exchange.request)])].map((query) =>
    rules.base && !rules.origin
      ? imgproxySource(query ? `${path}?${query}` : path, sources, rules)
      : sources.path(path, rules.origin ?? rules.root, query),
  );
}

export const image: Route = {
  name: 'image',
  path: '/image/{path}',
  pathParameters: {
    path: "The image's path in the configured origin. It may have slashes, and is decoded once.",
  },
  methods: ['GET'],
  summary: 'Resize and convert an image from the origin',
  parameters,
  gives: 'image',
  conditional: true,
  handle: (exchange) =>
    sendFromSource(exchange, () => ({
      given: { codec: codec.default, ...readParameters(exchange, parameters) },
      image: exchange.services.sources.path(pathOf(exchange)),
    })),
};

export const purge: Route = {
  name: 'purge',
  path: image.path,
  pathParameters: image.pathParameters,
  methods: ['DELETE'],
  summary: 'Forget a source, and every result made from it',
  description:
    'It always needs a bearer key. Nothing in the origin is changed. With a query, the source that has that query is forgotten too.',
  parameters: {},
  needsKey: true,
  gives: 'nothing',
  async handle(exchange) {
    for (const source of purgedBy(exchange)) await exchange.services.originals.purge(source);
    return exchange.reply.code(204).send();
  },
};
