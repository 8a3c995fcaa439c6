import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { quote, TruesizeError } from '../base/errors.ts';
import type { Parameters } from '../options/parameter.ts';
import type { Services } from './services.ts';

export interface Exchange {
  readonly request: FastifyRequest;
  readonly reply: FastifyReply;
  readonly services: Services;
  /** Aborts when the client leaves before it has its answer. */
  readonly left: AbortSignal;
}

/** An endpoint, with all that the OpenAPI document says of it. */
export interface Route {
  /** Names the operations in generated clients. */
  readonly name: string;
  readonly path: string;
  /** GET implies HEAD. POST takes an image in its body. */
  readonly methods: readonly ('GET' | 'POST')[];
  readonly summary: string;
  readonly description?: string;
  /** Present on the routes that do image work. */
  readonly parameters?: Parameters;
  /** An image, or a JSON Schema for each media type. */
  readonly gives: 'image' | Readonly<Record<string, object>>;
  /** Gives the body, or the reply once it is sent. */
  handle(exchange: Exchange): unknown;
}

function signalFor({ raw }: FastifyReply): AbortSignal {
  const controller = new AbortController();
  raw.once('close', () => raw.writableFinished || controller.abort());
  return controller.signal;
}

export function addRoutes(app: FastifyInstance, routes: readonly Route[], services: Services): void {
  for (const route of routes) {
    app.route({
      method: [...route.methods],
      url: route.path,
      handler: async (request, reply) => route.handle({ request, reply, services, left: signalFor(reply) }),
    });
  }
  app.setNotFoundHandler(({ method, url }, reply) => {
    const [path] = url.split('?');
    const route = routes.find((candidate) => candidate.path === path);
    if (!route) {
      const paths = routes.map((known) => known.path).join(', ');
      throw new TruesizeError('not_found', `There is no route ${quote(path)}. The routes are ${paths}.`);
    }
    const allowed = [...route.methods, 'HEAD'].join(', ');
    reply.header('allow', allowed);
    throw new TruesizeError('method_not_allowed', `${route.path} takes ${allowed}, not ${method}.`);
  });
}
