import type { FastifyInstance, FastifyReply, FastifyRequest, RouteOptions } from 'fastify';
import { quote, TruesizeError } from '../base/errors.ts';
import type { Config } from '../config.ts';
import { cacheControlFor } from '../delivery/cache-control.ts';
import type { Parameters } from '../options/parameter.ts';
import type { Lease } from '../sources/intake.ts';
import type { ReadContext } from '../sources/source.ts';
import { admit, type Guarded } from './access.ts';
import { shownPath } from './logging.ts';
import { whenOver } from './outbox.ts';
import type { Services } from './services.ts';
import { rawPath, sentPairs } from './target.ts';
import { traceOf } from './tracing.ts';

declare module 'fastify' {
  interface FastifyRequest {
    /** Counts the files that the request has read for itself. */
    lease?: Lease;
    /** How the request's sources limit the reply's Cache-Control. */
    caching?: { readonly usual?: string; readonly brief?: boolean };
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
  readonly methods: readonly ('GET' | 'POST' | 'DELETE')[];
  readonly summary: string;
  readonly description?: string;
  /** Present on the routes that do image work. Once any key is set, they need `sig` or a bearer key. */
  readonly parameters?: Parameters;
  /** An image, a 204, or a JSON Schema for each media type. */
  readonly gives: 'image' | 'nothing' | Readonly<Record<string, object>>;
  /** Its documents hold images. It takes second images, and applies presets and their guard itself. */
  readonly givesSet?: boolean;
  /** For a route that gives images, and documents at some of its paths. */
  readonly alsoGives?: Readonly<Record<string, object>>;
  /** A GET gives an ETag, and answers a matching If-None-Match with 304. */
  readonly conditional?: boolean;
  /** Its images show no source, so a part of a preset that it passes over can reveal nothing. */
  readonly sourceless?: boolean;
  /** The error statuses of a route that has no `parameters`, besides 405. */
  readonly failsWith?: readonly number[];
  /** A second path that it has under this configuration. */
  alsoAt?(config: Config): string | undefined;
  /** Default: always. */
  enabled?(config: Config): boolean;
  /** Gives the body, or the reply once it is sent. */
  handle(exchange: Exchange): unknown;
}

export const contextOf = ({ request, left }: Exchange): ReadContext => ({
  signal: left,
  lease: request.lease,
  trace: traceOf(request),
});

/** For a reply that has no validator and no URL of its own, or that must follow its source. */
const NOT_SHARED = 'private, no-cache';

const patternOf = ({ path }: Route): string => path.replace(/\{.*/, '*');

const methodsOf = ({ methods }: Route) =>
  methods.includes('GET') ? [...methods, 'HEAD' as const] : [...methods];

function matches(route: Route, path: string): boolean {
  const pattern = patternOf(route);
  return pattern.endsWith('*') ? path.startsWith(pattern.slice(0, -1)) : path === pattern;
}

function signalFor({ raw }: FastifyReply): AbortSignal {
  const controller = new AbortController();
  if (raw.req.socket.destroyed) controller.abort();
  else whenOver(raw, () => raw.writableFinished || controller.abort());
  return controller.signal;
}

/** Access is checked here for all image work, so that no route can forget it. */
function workHooks(
  route: Route,
  { config, isIgnored }: Services,
): Pick<RouteOptions, 'onRequest' | 'onSend'> {
  return {
    onRequest(request, _reply, done) {
      request.pairs = sentPairs(request).filter(([name]) => !isIgnored(name));
      request.access = admit(request, route, config);
      done();
    },
    // This is done at the last moment, since the time left until `expires` shrinks while the image is made.
    onSend({ method, access, lease, caching }, reply, payload, done) {
      lease?.release();
      if (reply.statusCode >= 400) return done(null, payload);
      const terms = { personal: access?.by === 'key', expires: access?.expires, brief: caching?.brief };
      const shared = route.gives === 'image' && method !== 'POST' && typeof payload !== 'string';
      reply.header(
        'cache-control',
        shared ? cacheControlFor(caching?.usual ?? config.TRUESIZE_CACHE_CONTROL, terms) : NOT_SHARED,
      );
      done(null, payload);
    },
  };
}

function addRoute(app: FastifyInstance, route: Route, url: string, services: Services): void {
  app.route({
    // Fastify's own HEAD routes would give a 304 a Content-Length of 0.
    method: methodsOf(route),
    url,
    ...(route.parameters && workHooks(route, services)),
    async handler(request, reply) {
      let signal: AbortSignal | undefined;
      return route.handle({
        route,
        request,
        reply,
        services,
        // The signal is made on first use, since an AbortController costs more than a cache hit.
        get left() {
          signal ??= signalFor(reply);
          return signal;
        },
      });
    },
    onResponse(_request, { statusCode, elapsedTime }, done) {
      services.metrics.requests.observe({ route: route.name, status: statusCode }, elapsedTime / 1000);
      done();
    },
  });
}

export function addRoutes(app: FastifyInstance, all: readonly Route[], services: Services): void {
  const routes = all.filter((route) => route.enabled?.(services.config) ?? true);
  for (const name of ['pairs', 'access', 'lease', 'caching']) app.decorateRequest(name, undefined);
  for (const route of routes) {
    const urls = new Set([patternOf(route), route.alsoAt?.(services.config) ?? patternOf(route)]);
    for (const url of urls) addRoute(app, route, url, services);
  }
  app.setNotFoundHandler((request, reply) => {
    const found = routes.filter((candidate) => matches(candidate, rawPath(request)));
    if (found.length === 0) {
      const paths = [...new Set(routes.map((known) => known.path))].join(', ');
      throw new TruesizeError(
        'not_found',
        `There is no route ${quote(shownPath(request))}. The routes are ${paths}.`,
      );
    }
    const allowed = found.flatMap(methodsOf).join(', ');
    reply.header('allow', allowed);
    throw new TruesizeError(
      'method_not_allowed',
      `${found[0].path} takes ${allowed}, not ${request.method}.`,
    );
  });
}
