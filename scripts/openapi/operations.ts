import { CODECS } from '../../src/codecs/registry.ts';
import { IMAGE_HEADERS } from '../../src/http/image-reply.ts';
import type { Route } from '../../src/http/route.ts';
import type { Parameter } from '../../src/options/parameter.ts';
import { EXTRA_INPUTS } from '../../src/pipeline/transform.ts';
import { responseName, STATUSES } from './problems.ts';

const BINARY = { type: 'string', format: 'binary' };

const ref = (kind: string, name: string) => ({ $ref: `#/components/${kind}/${name}` });

function describeParameter(name: string, { aliases = [], summary, value, default: typed }: Parameter) {
  const also =
    aliases.length > 0 ? ` Also spelled ${aliases.map((alias) => `\`${alias}\``).join(', ')}.` : '';
  const syntax = value.schema.examples ? ` It must be ${value.expects}.` : '';
  const fallback = typed === undefined || value.schema.type === 'string' ? typed : JSON.parse(typed);
  return {
    name,
    in: 'query',
    description: summary + syntax + also,
    schema: { ...value.schema, default: fallback },
  };
}

const parameters: Record<string, object> = {};
const declarations = new Map<Parameter, string>();

/** A declaration that several routes share stands once in the document. */
function parameterRef(route: Route, name: string, parameter: Parameter) {
  const key = declarations.get(parameter) ?? (name in parameters ? `${route.name}.${name}` : name);
  declarations.set(parameter, key);
  parameters[key] ??= describeParameter(name, parameter);
  return ref('parameters', key);
}

const imageTypes = CODECS.filter(({ writer }) => writer).map(({ mediaType }) => [
  mediaType,
  { schema: BINARY },
]);

const imageHeaders = Object.entries(IMAGE_HEADERS).map(([name, description]) => [
  name,
  { description, schema: { type: 'string' } },
]);

export const SHARED = {
  parameters,
  responses: {
    Image: {
      description: 'The image.',
      headers: Object.fromEntries(imageHeaders),
      content: Object.fromEntries(imageTypes),
    },
  },
  schemas: {
    Fields: {
      type: 'object',
      description: 'Any of the parameters, by name.',
      properties: { url: { type: 'string', format: 'uri' } },
      additionalProperties: true,
    },
  },
};

function bodyFor(route: Route) {
  const parts = ['file', ...(route.gives === 'image' ? EXTRA_INPUTS : [])].map((name) => [name, BINARY]);
  return {
    description:
      'The image as a file part or as the bare body, under any `Content-Type`; or a `url` in a form or in JSON. Parameters may also be fields, before or after the file.',
    content: {
      'multipart/form-data': { schema: { type: 'object', properties: Object.fromEntries(parts) } },
      'application/octet-stream': { schema: BINARY },
      'application/json': { schema: ref('schemas', 'Fields') },
      'application/x-www-form-urlencoded': { schema: ref('schemas', 'Fields') },
    },
  };
}

function successFor({ gives }: Route) {
  if (gives === 'image') return ref('responses', 'Image');
  const content = Object.entries(gives).map(([type, schema]) => [type, { schema }]);
  return { description: 'Success.', content: Object.fromEntries(content) };
}

export const pathOf = (route: Route): string => route.path;

export function operationFor(route: Route, method: 'GET' | 'POST') {
  const statuses = route.parameters ? STATUSES : [405];
  return {
    operationId: method === 'POST' ? `${route.name}Upload` : route.name,
    summary: route.summary,
    description: route.description,
    parameters:
      route.parameters && Object.entries(route.parameters).map((entry) => parameterRef(route, ...entry)),
    requestBody: method === 'POST' ? bodyFor(route) : undefined,
    responses: {
      200: successFor(route),
      ...Object.fromEntries(statuses.map((status) => [status, ref('responses', responseName(status))])),
    },
  };
}
