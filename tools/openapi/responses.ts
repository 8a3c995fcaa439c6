import { CODECS } from '../../src/codecs/registry.ts';
import { IMAGE_HEADERS } from '../../src/http/image-reply.ts';
import type { Route } from '../../src/http/route.ts';
import { REQUEST_ID } from '../../src/http/tracing.ts';
import { responseName, STATUSES } from './problems.ts';
import { BINARY, header, ref } from './reference.ts';

export type Method = Route['methods'][number] | 'HEAD';

export const SHARED_HEADERS = Object.fromEntries(
  Object.entries({
    ...IMAGE_HEADERS,
    [REQUEST_ID]: "The request's own, or a new one. The log has it as `reqId`.",
  }).map(([name, description]) => [
    name,
    header(description, name.startsWith('X-Image-') ? 'integer' : 'string'),
  ]),
);

const headers = (...names: string[]) =>
  Object.fromEntries([...names, REQUEST_ID].map((name) => [name, ref('headers', name)]));

const imageHeaders = headers(...Object.keys(IMAGE_HEADERS));

const imageTypes = CODECS.filter(({ writer }) => writer).map(({ mediaType }) => [
  mediaType,
  { schema: BINARY },
]);

export const SHARED_RESPONSES = {
  Image: { description: 'The image.', headers: imageHeaders, content: Object.fromEntries(imageTypes) },
  NotModified: {
    description: "The client's copy is still right.",
    headers: headers('ETag', 'Cache-Control', 'Vary'),
  },
};

/** Those that a reply other than an image may have. */
const DOCUMENT_HEADERS = {
  ...headers('X-Content-Type-Options'),
  'Cache-Control': header('`no-store` or `no-cache`, so that no stale copy is used.'),
  Vary: header('Has `Accept` where that picks the form of the reply.'),
};

const PAGE_HEADERS = {
  ETag: header('Names this version of the file.'),
  'Content-Security-Policy': header('Allows nothing inline, and nothing from another host.'),
};

function successFor({ gives, alsoGives, conditional }: Route) {
  if (alsoGives) {
    const documents = Object.entries(alsoGives).map(([type, schema]) => [type, { schema }]);
    return { 200: { ...SHARED_RESPONSES.Image, content: Object.fromEntries([...imageTypes, ...documents]) } };
  }
  if (gives === 'image') return { 200: ref('responses', 'Image') };
  if (gives === 'nothing') return { 204: { description: 'Done.', headers: headers('Cache-Control') } };
  const content = Object.entries(gives).map(([type, schema]) => [type, { schema }]);
  const all = { ...DOCUMENT_HEADERS, ...(conditional && PAGE_HEADERS) };
  return { 200: { description: 'Success.', headers: all, content: Object.fromEntries(content) } };
}

export function responsesFor(route: Route, method: Method, conditional: boolean) {
  const unchanged = conditional && { 304: ref('responses', 'NotModified') };
  if (method === 'HEAD') {
    const failure = { description: 'As for GET, with no body.' };
    const success = { description: "The image's headers.", headers: imageHeaders };
    return { 200: success, ...unchanged, '4XX': failure, '5XX': failure };
  }
  const statuses = route.parameters ? STATUSES : [405, ...(route.failsWith ?? [])];
  const failures = statuses.map((status) => [status, ref('responses', responseName(status))]);
  return { ...successFor(route), ...unchanged, ...Object.fromEntries(failures) };
}
