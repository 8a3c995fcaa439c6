import { unescape as percentDecode } from 'node:querystring';
import type { FastifyRequest } from 'fastify';
import { invalidParameter, TruesizeError } from '../src/base/errors.ts';
import { codecNamed } from '../src/codecs/registry.ts';
import { checkPresetsOnly } from '../src/delivery/presets.ts';
import { readParameters } from '../src/http/parameters.ts';
import { sendFromSource } from '../src/http/picture.ts';
import { contextOf, type Exchange, type Route } from '../src/http/route.ts';
import { rawPath, rawTail } from '../src/http/target.ts';
import { ACCESS_PARAMETERS, REPLY_PARAMETERS } from '../src/options/groups/request.ts';
import { TILE_PARAMETERS, tileParametersIn } from '../src/options/groups/tiles.ts';
import { parseTilePath, VIEWER_CONFIGURATIONS } from '../src/pipeline/tiles/files.ts';
import { encodeComponent, encodePath, withSteadyFiles } from '../src/sources/source.ts';

const parameters = { ...TILE_PARAMETERS, preset: REPLY_PARAMETERS.preset, ...ACCESS_PARAMETERS };

const NAMES = Object.keys(VIEWER_CONFIGURATIONS);

/** The sphere's path in the origin, and the tile or the configuration that is asked for. */
function targetOf(request: FastifyRequest) {
  const path = percentDecode(rawTail(request));
  const name = NAMES.find((file) => path.endsWith(`/${file}`));
  const tile = parseTilePath(path);
  return { source: name ? path.slice(0, -name.length - 1) : tile?.source, name, tile };
}

/** The tiles' URLs repeat this request's query, so its signature is valid for them too. */
async function sendConfiguration(exchange: Exchange, path: string, name: string) {
  const { request, reply, services, left } = exchange;
  const { codec } = tileParametersIn(readParameters(exchange, parameters));
  const source = services.sources.path(path);
  const lease = services.lease();
  const pyramid = await withSteadyFiles({ ...contextOf(exchange), lease }, async (context) => {
    const image = await services.originals.load(source, context);
    return services.pool.run(
      'pyramid',
      { image, limits: services.limits },
      { signal: left, move: [image.bytes] },
    );
  }).finally(lease.release);
  const query = request.pairs.map((pair) => pair.map(encodeComponent).join('=')).join('&');
  const configuration = VIEWER_CONFIGURATIONS[name](
    pyramid,
    `${codecNamed(codec)?.extensions[0]}${query && `?${query}`}`,
  );
  const basePath = `${request.protocol}://${request.host}${rawPath(request).slice(0, rawPath(request).lastIndexOf('/') + 1)}`;
  return reply.header('X-Content-Type-Options', 'nosniff').send({ basePath, ...configuration });
}

export const tiles: Route = {
  name: 'tiles',
  path: '/tiles/{path}/{file}',
  pathParameters: {
    path: "A sphere's path in the configured origin.",
    file: `A viewer's configuration (${NAMES.map((name) => `\`${name}\``).join(', ')}), or a tile, such as \`2/f0_1.jpg\`: its level, face, row and column.`,
  },
  methods: ['GET'],
  summary: "Give a cube tile of a sphere, or a viewer's configuration for all of them",
  description:
    "A signature of any of the configurations, or of `/tiles/{path}`, covers all of the sphere's files.",
  parameters,
  gives: 'image',
  alsoGives: { 'application/json': { type: 'object', additionalProperties: true } },
  conditional: true,
  signedPaths(request) {
    const { source } = targetOf(request);
    return source
      ? ['', ...NAMES.map((name) => `/${name}`)].map((file) => `/tiles/${encodePath(source)}${file}`)
      : [];
  },
  handle(exchange) {
    const { source, name, tile } = targetOf(exchange.request);
    if (source && name) return sendConfiguration(exchange, source, name);
    if (!tile)
      throw new TruesizeError(
        'not_found',
        `After the sphere's path must come ${NAMES.join(', ')}, or a tile such as 1/f0_0.jpg.`,
      );
    return sendFromSource(exchange, () => {
      const given = tileParametersIn(readParameters(exchange, parameters));
      const codec = TILE_PARAMETERS.codec.value.parse(tile.extension);
      if (!codec)
        throw invalidParameter(`A tile's extension must be ${TILE_PARAMETERS.codec.value.expects}.`);
      // Another format could be lossless, and so undo a preset's low quality.
      if (exchange.services.config.TRUESIZE_PRESETS_ONLY && codec !== given.codec)
        checkPresetsOnly(true, [`the extension ${tile.extension}`]);
      return {
        image: exchange.services.sources.path(tile.source),
        given: { ...given, codec },
        place: tile.place,
      };
    });
  },
};
