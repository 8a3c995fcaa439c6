import type { Route } from '../src/http/route.ts';

export const metrics: Route = {
  name: 'metrics',
  path: '/metrics',
  methods: ['GET'],
  summary: 'Give counts and times, for Prometheus',
  gives: { 'text/plain': { type: 'string' } },
  async handle({ reply, services }) {
    const { registry } = services.metrics;
    return reply
      .type(registry.contentType)
      .header('cache-control', 'no-store')
      .send(await registry.metrics());
  },
};
