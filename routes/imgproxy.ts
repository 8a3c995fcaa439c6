import type { FastifyRequest } from 'fastify';
import { parseImgproxyPath, restored } from '../src/dialects/imgproxy/path.ts';
import { isImgproxySigned } from '../src/dialects/imgproxy/signature.ts';
import { imgproxySource } from '../src/dialects/imgproxy/source.ts';
import { translate, withPresetOption } from '../src/dialects/imgproxy/translate.ts';
import { limitLifetime } from '../src/http/access.ts';
import { presetSettingsOf } from '../src/http/parameters.ts';
import { sendFromSource } from '../src/http/picture.ts';
import type { Route } from '../src/http/route.ts';
import { rawTail } from '../src/http/target.ts';

function split(request: FastifyRequest): { signature: string; path: string } {
  const tail = rawTail(request);
  const [signature] = tail.split('/', 1);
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
  methods: ['GET'],
  summary: "Resize and convert an image, by imgproxy's URL grammar",
  description: 'A source is an http or https URL, or `local:///` and a path in the origin.',
  parameters: {},
  gives: 'image',
  conditional: true,
  hasOwnSignature(request, { IMGPROXY_KEY: keys, IMGPROXY_SALT: salts, IMGPROXY_SIGNATURE_SIZE: size }) {
    const { signature, path } = split(request);
    return keys && salts && isImgproxySigned(signature, [path, restored(path)], { keys, salts, size });
  },
  handle(exchange) {
    const { request, services } = exchange;
    const { config } = services;
    const { signature, path } = split(request);
    const settings = {
      ...presetSettingsOf(config),
      imgproxyPresets: config.IMGPROXY_PRESETS,
      presetsOnly: config.TRUESIZE_PRESETS_ONLY,
    };
    const { options, source } = parseImgproxyPath(signature, withPresetOption(path, settings));
    const { given, internal, expires } = translate(options, settings);
    limitLifetime(request, expires);
    const image = imgproxySource(source, services.sources, config.TRUESIZE_ORIGIN);
    return sendFromSource(exchange, () => ({ image, given, internal }));
  },
};
