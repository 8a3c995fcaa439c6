import multipart from '@fastify/multipart';
import type { FastifyInstance } from 'fastify';

declare module 'fastify' {
  interface FastifyRequest {
    /** The Content-Type that the client sent, in lower case. */
    declaredType: string;
  }
}

const FORM_WITH_PARTS = /^multipart\/form-data\s*;.*\bboundary=/;

/** Leaves every body unread, as a stream for its route to take. */
export async function acceptAnyBody(app: FastifyInstance): Promise<void> {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _payload, done) => done(null));
  await app.register(multipart);
  app.decorateRequest('declaredType', '');
  app.addHook('onRequest', (request, _reply, done) => {
    const { headers } = request.raw;
    request.declaredType = headers['content-type']?.trim().toLowerCase() ?? '';
    // Fastify refuses a type that it cannot parse, but the bytes are welcome under any.
    if (request.method === 'POST' && !FORM_WITH_PARTS.test(request.declaredType)) {
      headers['content-type'] = 'application/octet-stream';
    }
    done();
  });
}
