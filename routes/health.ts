import type { Route } from '../src/http/route.ts';

export const health: Route = {
  name: 'health',
  path: '/health',
  alsoAt: ({ IMGPROXY_PATH_PREFIX: prefix = '' }) => `${prefix}/health`,
  methods: ['GET'],
  summary: 'Say that the process is alive',
  gives: {
    'application/json': {
      type: 'object',
      required: ['status'],
      properties: { status: { type: 'string', enum: ['ok'] } },
    },
  },
  handle: ({ reply }) => reply.header('cache-control', 'no-store').send({ status: 'ok' }),
};
