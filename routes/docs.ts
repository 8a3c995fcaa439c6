import type { Route } from '../src/http/route.ts';
import { sendFile } from '../src/playground/files.ts';

export const docs: Route = {
  name: 'docs',
  path: '/docs',
  methods: ['GET'],
  summary: 'Show the OpenAPI document as a page',
  gives: { 'text/html': { type: 'string' } },
  conditional: true,
  enabled: (config) => config.TRUESIZE_PLAYGROUND,
  handle: (exchange) => sendFile(exchange, 'docs.html'),
};
