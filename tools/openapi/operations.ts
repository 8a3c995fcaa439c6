import type { Route } from '../../src/http/route.ts';
import { SECOND_IMAGES } from '../../src/options/second-images.ts';
import { parametersFor } from './parameters.ts';
import { BINARY, ref } from './reference.ts';
import { type Method, responsesFor } from './responses.ts';

export const TAGS = [
  { name: 'Images', description: 'Once any key is set, these need a bearer key or a signature.' },
  { name: 'Service', description: 'These never need a key.' },
];

export const FIELDS_SCHEMA = {
  type: 'object',
  description: 'Any of the parameters, by name.',
  properties: { url: { type: 'string', format: 'uri' } },
  additionalProperties: true,
};

function bodyFor(route: Route) {
  const files = { file: 'The image.', ...((route.gives === 'image' || route.givesSet) && SECOND_IMAGES) };
  const parts = Object.entries(files).map(([name, description]) => [name, { ...BINARY, description }]);
  const fields = { schema: ref('schemas', 'Fields'), example: { url: 'https://example.com/photo.jpg' } };
  return {
    description:
      'The image as a file part or as the bare body, under any `Content-Type`; or a `url` in a form or in JSON. Parameters may also be fields, before or after the file.',
    content: {
      'multipart/form-data': { schema: { type: 'object', properties: Object.fromEntries(parts) } },
      'application/octet-stream': { schema: BINARY },
      'application/json': fields,
      'application/x-www-form-urlencoded': fields,
    },
  };
}

const NAMING: Record<Method, { id: string; summary: string }> = {
  GET: { id: '', summary: '' },
  POST: { id: 'Upload', summary: ', from an upload' },
  DELETE: { id: '', summary: '' },
  HEAD: { id: 'Headers', summary: ', giving only the headers' },
};

function operationFor(route: Route, method: Method) {
  const conditional = method !== 'POST' && route.conditional === true;
  return {
    operationId: route.name + NAMING[method].id,
    tags: [TAGS[route.parameters ? 0 : 1].name],
    summary: route.summary + NAMING[method].summary,
    description: route.description,
    // The empty requirement stands for an open service, and for a signature, which is a parameter.
    security: route.parameters ? [...(route.needsKey ? [] : [{}]), { apiKey: [] }] : [],
    parameters: parametersFor(route, conditional),
    requestBody: method === 'POST' ? bodyFor(route) : undefined,
    responses: responsesFor(route, method, conditional),
  };
}

/** Every GET has a HEAD, but only an image's headers are worth an operation of their own. */
export function pathItemFor(route: Route) {
  const methods: Method[] = route.gives === 'image' ? [...route.methods, 'HEAD'] : [...route.methods];
  return Object.fromEntries(methods.map((method) => [method.toLowerCase(), operationFor(route, method)]));
}
