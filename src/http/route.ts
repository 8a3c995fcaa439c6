import type { FastifyInstance, FastifyReply, FastifyRequest, RouteOptions } from 'fastify';
import { quote, TruesizeError } from '../base/errors.ts';
import type { Config } from '../config.ts';
import { cacheControlFor } from '../delivery/cache-control.ts';
import type { Parameters } from '../options/parameter.ts';
import type { Lease } from '../sources/intake.ts';
import { admit, type Guarded } from './access.ts';
import { shownPath } from './logging.ts';
import { whenOver } from './outbox.ts';
import type { Services } from './services.ts';
import { rawPath } from './target.ts';

declare module 'fastify' {
  interface FastifyRequest {
    /** Counts the files that the request has read for itself. */
    lease?: Lease;
  }
}

export interface Exchange {
  readonly route: Route;
  readonly request: FastifyRequest;
  readonly reply: FastifyReply;
  readonly services: Services;
  /** Aborts when the client leaves before it has its answer. */
  readonly left: AbortSignal;
}

/** An endpoint, with all that the OpenAPI document says of it. */
export interface Route extends Guarded {
  /** Names the operations in generated clients. */
  readonly name: string;
  /** What each `{parameter}` in the path means. */
  readonly pathParameters?: Readonly<Record<string, string>>;
  /** GET implies HEAD. POST takes an image in its body. */
  readonly methods: readonly ('GET' | 'POST')[];
  readonly summary: string;
  readonly description?: string;
  /** Present on the routes that do image work. Once any key is set, they need `sig` or a bearer key. */
  readonly parameters?: Parameters;
  /** An image, or a JSON Schema for each media type. */
  readonly gives: 'image' | Readonly<Record<string, object>>;
  /** A GET gives an ETag, and answers a matching If-None-Match with 304. */
  readonly conditional?: boolean;
  /** The error statuses of a route that has no `parameters`, besides 405. */
  readonly failsWith?: readonly number[];
  /** Default: always. */
  enabled?(config: Config): boolean;
  /** Gives the body, or the reply once it is sent. */
  handle(exchange: Exchange): unknown;
}

/** For a reply that has no validator and no URL of its own, or that must follow its source. */
const NOT_SHARED = 'private, no-cache';

const patternOf = ({ path }: Route): string => path.replace(/\{.*/, '*');

function matches(route: Route, path: string): boolean {
  const pattern = patternOf(route);
  return pattern.endsWith('*') ? path.startsWith(pattern.slice(0, -1)) : path === pattern;
}

function signalFor({ raw }: FastifyReply): AbortSignal {
  const controller = new AbortController();
  whenOver(raw, () => raw.writableFinished || controller.abort());
  return controller.signal;
}

/** Access is checked here for all image work, so that no route can forget it. */
function workHooks(route: Route, { config }: Services): Pick<RouteOptions, 'onRequest' | 'onSend'> {
  return {
    async onRequest(request) {
      request.access = admit(request, route, config);
    },
    // At the last moment, since the time left until `expires` shrinks while the image is made.
    onSend({ method, access, lease }, reply, payload, done) {
      lease?.release();
      if (reply.statusCode >= 400) return done(null, payload);
      const terms = { personal: access?.by === 'key', expires: access?.expires };
      const shared = route.gives === 'image' && method !== 'POST';
      reply.header(
        'cache-control',
        shared ? cacheControlFor(config.TRUESIZE_CACHE_CONTROL, terms) : NOT_SHARED,
      );
      done(null, payload);
    },
  };
}

function addRoute(app: FastifyInstance, route: Route, services: Services): void {
  app.route({
    // Fastify's own HEAD routes would give a 304 a Content-Length of 0.
    method: [...route.methods, 'HEAD'],
    url: patternOf(route),
    ...(route.parameters && workHooks(route, services)),
    handler: async (request, reply) =>
      route.handle({ route, request, reply, services, left: signalFor(reply) }),
    onResponse(_request, { statusCode, elapsedTime }, done) {
      services.metrics.requests.observe({ route: route.name, status: statusCode }, elapsedTime / 1000);
      done();
    },
  });
}

export function addRoutes(app: FastifyInstance, all: readonly Route[], services: Services): void {
  const routes = all.filter((route) => route.enabled?.(services.config) ?? true);
  app.decorateRequest('access', undefined);
  app.decorateRequest('lease', undefined);
  for (const route of routes) addRoute(app, route, services);
  app.setNotFoundHandler((request, reply) => {
    const route = routes.find((candidate) => matches(candidate, rawPath(request)));
    if (!route) {
      const paths = routes.map((known) => known.path).join(', ');
      throw new TruesizeError(
        'not_found',
        `There is no route ${quote(shownPath(request))}. The routes are ${paths}.`,
      );
    }
    const allowed = [...route.methods, 'HEAD'].join(', ');
    reply.header('allow', allowed);
    throw new TruesizeError('method_not_allowed', `${route.path} takes ${allowed}, not ${request.method}.`);
  });
}
