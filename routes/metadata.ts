import { preferredType } from '../src/delivery/accept.ts';
import { varyOnAccept } from '../src/http/image-reply.ts';
import { readImageRequest } from '../src/http/image-request.ts';
import type { Route } from '../src/http/route.ts';
import { descriptionAsText } from '../src/metadata/describe/text.ts';
import { GROUP_NAMES } from '../src/metadata/describe/values.ts';
import { DESCRIPTION_PARAMETERS } from '../src/options/groups/analysis.ts';
import { SOURCE_PARAMETERS } from '../src/options/groups/request.ts';
import type { Parameters } from '../src/options/parameter.ts';
import { choice } from '../src/options/value.ts';

const JSON_TYPE = 'application/json';
const TEXT_TYPE = 'text/plain';

const parameters = {
  ...SOURCE_PARAMETERS,
  as: {
    summary:
      '`text` gives one `Group.Tag: value` line for each tag. Without it, the `Accept` header decides.',
    value: choice(['json', 'text']),
  },
  ...DESCRIPTION_PARAMETERS,
} satisfies Parameters;

const FACTS = {
  format: { type: 'string' },
  width: { type: 'integer', description: 'As displayed, after the orientation.' },
  height: { type: 'integer' },
  bitsPerPixel: { type: 'integer', description: 'As the file stores a pixel.' },
  channels: { type: 'integer' },
  hasAlpha: { type: 'boolean' },
  colorModel: { type: 'string', enum: ['grey', 'rgb', 'palette', 'cmyk', 'lab'] },
  frames: { type: 'integer', description: 'Pages or animation frames.' },
  orientation: { type: 'integer', minimum: 1, maximum: 8 },
  density: { type: ['number', 'null'], description: 'Pixels per inch, or null if the file does not say.' },
};

const GROUP = {
  type: 'object',
  additionalProperties: true,
  description: 'Values by tag name, if the file has any.',
};

const DESCRIPTION = {
  type: 'object',
  required: Object.keys(FACTS),
  properties: {
    ...FACTS,
    verticalDensity: { type: 'number', description: 'Present only where it differs from `density`.' },
    ...Object.fromEntries(GROUP_NAMES.map((name) => [name, GROUP])),
  },
};

const TEXT_BODY = `${TEXT_TYPE}; charset=utf-8`;

export const metadata: Route = {
  name: 'metadata',
  path: '/metadata',
  methods: ['GET', 'POST'],
  summary: "Read an image's size, format and tags",
  parameters,
  gives: { [JSON_TYPE]: DESCRIPTION, [TEXT_TYPE]: { type: 'string' } },
  async handle(exchange) {
    const { request, reply, services, left } = exchange;
    const { given, withImage } = await readImageRequest(exchange, parameters);
    const job = { page: given.page, raw: given.raw };
    const description = await withImage((image) =>
      services.pool.run('describe', { ...job, image }, { signal: left, move: [image.bytes] }),
    );
    const accepted = preferredType(request.headers.accept, [JSON_TYPE, TEXT_BODY]);
    const asText = given.as ? given.as === 'text' : accepted === TEXT_BODY;
    varyOnAccept(reply).header('X-Content-Type-Options', 'nosniff');
    return asText ? reply.type(TEXT_BODY).send(descriptionAsText(description)) : description;
  },
};
