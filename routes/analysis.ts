import { readImageRequest } from '../src/http/image-request.ts';
import type { Route } from '../src/http/route.ts';
import { ANALYSIS_PARAMETERS } from '../src/options/groups/analysis.ts';
import { SOURCE_PARAMETERS } from '../src/options/groups/request.ts';
import { COLOUR_TYPES } from '../src/pipeline/analyse.ts';

const parameters = { ...SOURCE_PARAMETERS, ...ANALYSIS_PARAMETERS };

const object = (properties: Record<string, object>, description?: string) => ({
  type: 'object',
  description,
  required: Object.keys(properties),
  properties,
});

const eachOf = (names: string[], schema: object) => Object.fromEntries(names.map((name) => [name, schema]));

const CHANNELS = ['red', 'green', 'blue', 'alpha'];
const HEX = { type: 'string', description: '`#rrggbb`, or `#rrggbbaa` where it is not opaque.' };
const SAMPLE = {
  type: ['number', 'null'],
  description: 'From 0 to `sampleMax`; null for a float that is not finite.',
};
const COLOUR = { ...eachOf(CHANNELS, SAMPLE), color: HEX };

const MEASURES = object({
  format: { type: 'string' },
  ...eachOf(['width', 'height'], { type: 'integer', description: 'As displayed, after the orientation.' }),
  colorType: { type: 'string', enum: COLOUR_TYPES, description: 'As the file stores a pixel.' },
  bitsPerPixel: { type: 'integer' },
  sampleMax: { type: 'integer', description: 'The value of white: 255, 65535, or 1 for float samples.' },
  hasAlpha: { type: 'boolean', description: 'Whether the file has a place for transparency.' },
  transparent: { type: 'boolean', description: 'Whether any pixel is less than opaque.' },
  grey: { type: 'boolean', description: 'Whether every visible pixel is neutral.' },
  palette: { type: ['array', 'null'], items: HEX },
  mean: object(COLOUR, "Each pixel's colour counts by its alpha."),
  points: {
    type: 'array',
    description: 'One for each point in `at`.',
    items: object({
      ...eachOf(['x', 'y'], { type: 'integer' }),
      ...COLOUR,
      index: { type: ['integer', 'null'], description: "The pixel's place in `palette`." },
    }),
  },
  thumbhash: { type: 'string', description: 'A ThumbHash placeholder, in base64.' },
  blurhash: { type: 'string', description: 'A BlurHash placeholder.' },
  dominant: { type: 'string', description: 'The commonest visible colour, as `#rrggbb`.' },
  histogram: object(
    eachOf([...CHANNELS, 'grey'], {
      type: 'array',
      items: { type: 'integer' },
      minItems: 256,
      maxItems: 256,
    }),
    'Pixels at each 8-bit level.',
  ),
});

const FACES = {
  type: 'array',
  description: 'Present with `faces`. Each reaches from the brow to the chin, and the largest comes first.',
  items: object({
    ...eachOf(['x', 'y', 'width', 'height'], { type: 'integer', description: 'In displayed pixels.' }),
    confidence: { type: 'number', minimum: 0, maximum: 1 },
  }),
};

const ANALYSIS = { ...MEASURES, properties: { ...MEASURES.properties, faces: FACES } };

export const analysis: Route = {
  name: 'analysis',
  path: '/analysis',
  methods: ['GET', 'POST'],
  summary: "Measure an image's pixels",
  parameters,
  gives: { 'application/json': ANALYSIS },
  async handle(exchange) {
    const { reply, services, left } = exchange;
    const { given, withImage } = await readImageRequest(exchange, parameters);
    const { at: points, faces, page, raw } = given;
    const job = { points, faces, page, raw, limits: services.limits };
    const result = await withImage((image) =>
      services.pool.run('analyse', { ...job, image }, { signal: left, move: [image.bytes] }),
    );
    return reply.header('X-Content-Type-Options', 'nosniff').send(result);
  },
};
