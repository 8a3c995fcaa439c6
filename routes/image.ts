import { unescape as percentDecode } from 'node:querystring';
import { readParameters } from '../src/http/parameters.ts';
import { sendFromSource } from '../src/http/picture.ts';
import type { Exchange, Route } from '../src/http/route.ts';
import { rawTail } from '../src/http/target.ts';
import { PICTURE_PARAMETERS } from '../src/options/groups/picture.ts';
import { ACCESS_PARAMETERS, REPLY_PARAMETERS } from '../src/options/groups/request.ts';

const codec = { ...PICTURE_PARAMETERS.codec, default: 'same' };

const parameters = { ...PICTURE_PARAMETERS, codec, ...REPLY_PARAMETERS, ...ACCESS_PARAMETERS };

const sourceOf = ({ request, services }: Exchange) => services.sources.path(percentDecode(rawTail(request)));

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
      image: sourceOf(exchange),
    })),
};

export const purge: Route = {
  name: 'purge',
  path: image.path,
  pathParameters: image.pathParameters,
  methods: ['DELETE'],
  summary: 'Forget a source, and every result made from it',
  description: 'It always needs a bearer key. Nothing in the origin is changed.',
  parameters: {},
  needsKey: true,
  gives: 'nothing',
  async handle(exchange) {
    await exchange.services.originals.purge(sourceOf(exchange));
    return exchange.reply.code(204).send();
  },
};
