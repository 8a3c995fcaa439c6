import type { FastifyRequest } from 'fastify';
import { quote, TruesizeError } from '../src/base/errors.ts';
import { sourceRulesOf, translationSettingsOf } from '../src/config/imgproxy.ts';
import { parseImgproxyPath, restored } from '../src/dialects/imgproxy/path.ts';
import { withPresetOption } from '../src/dialects/imgproxy/presets.ts';
import { isImgproxySigned } from '../src/dialects/imgproxy/signature.ts';
import { imgproxySource } from '../src/dialects/imgproxy/source.ts';
import { translate } from '../src/dialects/imgproxy/translate.ts';
import { limitLifetime } from '../src/http/access.ts';
import { presetSettingsOf } from '../src/http/parameters.ts';
import { sendFromSource } from '../src/http/picture.ts';
import type { Route } from '../src/http/route.ts';
import { rawTail } from '../src/http/target.ts';

function split(request: FastifyRequest): { signature: string; path: string } {
  const tail = rawTail(request);
  const [signature] = tail.split('/', 1);
  // Where the route has no prefix, it also gets requests such as /favicon.ico.
  if (request.routeOptions.url === '/*' && tail === signature)
    throw new TruesizeError('not_found', `There is no route ${quote(`/${tail}`)}.`);
  return { signature, path: tail.slice(signature.length) };
}

export const imgproxy: Route = {
  name: 'imgproxy',
  path: '/imgproxy/{signature}/{options}/{source}',
  pathParameters: {
    signature:
      "imgproxy's signature of the rest of the path. Anything will do while `IMGPROXY_KEY` is not set.",
    options: 'Any number of `name:argument:…` segments, such as `rs:fill:300:200/q:70`.',
    source: '`plain/`, a URL and an optional `@format`; or a URL in base64url and an optional `.format`.',
  },
  alsoAt: ({ IMGPROXY_PATH_PREFIX: prefix }) => (prefix === undefined ? undefined : `${prefix}/*`),
  methods: ['GET'],
  summary: "Resize and convert an image, by imgproxy's URL grammar",
  description:
    'A source is an http or https URL, `s3://` and an object, or `local:///` and a path in the origin.',
  parameters: {},
  gives: 'image',
  conditional: true,
  hasOwnSignature(request, { IMGPROXY_KEY: keys, IMGPROXY_SALT: salts, IMGPROXY_SIGNATURE_SIZE: size }) {
    const { signature, path } = split(request);
    return keys && salts && isImgproxySigned(signature, [path, restored(path)], { keys, salts, size });
  },
  handle: (exchange) =>
    sendFromSource(exchange, () => {
      const { request, services } = exchange;
      const { config, sources } = services;
      const { signature, path } = split(request);
      const settings = { ...presetSettingsOf(config), ...translationSettingsOf(config) };
      const { options, source } = parseImgproxyPath(signature, withPresetOption(path, settings));
      const { given, internal, hasWatermark, expires } = translate(options, settings, request.headers.accept);
      limitLifetime(request, expires);
      const image = imgproxySource(source, sources, sourceRulesOf(config));
      return { image, given, internal, overlay: hasWatermark ? services.watermark : undefined };
    }),
};
