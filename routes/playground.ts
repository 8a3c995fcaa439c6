import { isLocked } from '../src/config.ts';
import type { Route } from '../src/http/route.ts';
import { sendFile } from '../src/playground/files.ts';
import { settingsFor } from '../src/playground/settings.ts';

export const playground: Route = {
  name: 'playground',
  path: '/',
  methods: ['GET'],
  summary: 'Give a page for trying the service',
  gives: { 'text/html': { type: 'string' } },
  conditional: true,
  enabled: (config) => config.TRUESIZE_PLAYGROUND,
  handle: (exchange) => sendFile(exchange, 'index.html'),
};

export const assets: Route = {
  name: 'assets',
  path: '/assets/{file}',
  pathParameters: { file: "The file's name." },
  methods: ['GET'],
  summary: "Give one of the pages' scripts, styles or settings",
  gives: { '*/*': { type: 'string' } },
  failsWith: [404],
  conditional: true,
  enabled: (config) => config.TRUESIZE_PLAYGROUND,
  handle(exchange) {
    const { request, reply, services } = exchange;
    const { '*': file } = request.params as { '*': string };
    if (file !== 'settings.json') return sendFile(exchange, file);
    return reply.header('cache-control', 'no-cache').send(settingsFor(isLocked(services.config)));
  },
};
