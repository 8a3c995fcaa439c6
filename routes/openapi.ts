import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import type { Route } from '../src/http/route.ts';

/** Resolving the package's own name finds the file from the source and from the build alike. */
const path = createRequire(import.meta.url).resolve('truesize/openapi.yaml');

export const openapi: Route = {
  name: 'openapi',
  path: '/openapi.yaml',
  methods: ['GET'],
  summary: 'Give the OpenAPI document',
  gives: { 'application/yaml': { type: 'string' } },
  handle: async ({ reply }) => reply.type('application/yaml; charset=utf-8').send(await readFile(path)),
};
