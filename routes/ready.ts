import { access, constants } from 'node:fs/promises';
import { TruesizeError } from '../src/base/errors.ts';
import type { Route } from '../src/http/route.ts';

export const ready: Route = {
  name: 'ready',
  path: '/ready',
  methods: ['GET'],
  summary: 'Say whether this replica should be sent requests',
  description:
    'It should not once it is shutting down, or while its folder origin cannot be read. A full queue, a remote origin and the cache do not count: they would take every replica out at once.',
  gives: {
    'application/json': {
      type: 'object',
      required: ['status'],
      properties: { status: { type: 'string', enum: ['ready'] } },
    },
  },
  failsWith: [503],
  async handle({ reply, services: { closing, config } }) {
    if (closing) throw new TruesizeError('not_ready', 'The service is shutting down.');
    const { TRUESIZE_ORIGIN: origin } = config;
    if (origin?.kind === 'folder') {
      await access(origin.path, constants.X_OK).catch((cause) => {
        throw new TruesizeError('not_ready', "The origin's folder cannot be read.", { cause });
      });
    }
    return reply.header('cache-control', 'no-store').send({ status: 'ready' });
  },
};
