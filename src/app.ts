import Fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify';
import { ROUTES } from '../routes/index.ts';
import { type Config, type Environment, loadConfig, poolSettingsOf } from './config.ts';
import { warnIfOpen } from './http/access.ts';
import { acceptAnyBody } from './http/bodies.ts';
import { Connections } from './http/connections.ts';
import { allowCrossOrigin } from './http/cors.ts';
import { handleError } from './http/errors.ts';
import { loggerFor } from './http/logging.ts';
import { addRoutes } from './http/route.ts';
import { createServices } from './http/services.ts';
import { REQUEST_ID, requestIdOf } from './http/tracing.ts';
import { WorkerPool } from './workers/pool.ts';

/** Node looks for overdue requests only this often. */
const TIMEOUT_CHECK_MS = 1000;

/** Fastify's own limit of ten seconds can be too short for the workers to start on a busy machine. */
const START_TIMEOUT_MS = 60_000;

/**
 * Builds the service without listening. `environment` has the variables of the manual's configuration page.
 * Closing the app finishes the requests in flight, then ends the workers.
 */
export function buildApp(environment: Environment = process.env): FastifyInstance {
  const config = loadConfig(environment);
  return appAround(new WorkerPool(poolSettingsOf(config)), config);
}

/** The app starts the pool and closes it. */
export function appAround(pool: WorkerPool, config: Config): FastifyInstance {
  const requestTimeout = Math.ceil(config.TRUESIZE_UPLOAD_TIMEOUT * 1000);
  const onError = (error: unknown, request: FastifyRequest, reply: FastifyReply): FastifyReply =>
    handleError(error, request, reply, services.metrics);
  const connections = new Connections();
  const app = Fastify({
    logger: loggerFor(config),
    genReqId: requestIdOf,
    trustProxy: config.TRUESIZE_TRUSTED_PROXIES,
    keepAliveTimeout: Math.ceil(config.TRUESIZE_KEEP_ALIVE_TIMEOUT * 1000),
    requestTimeout,
    pluginTimeout: START_TIMEOUT_MS,
    http: { requestTimeout, connectionsCheckingInterval: TIMEOUT_CHECK_MS },
    // A request that reached an open connection is answered like any other, even during shutdown.
    return503OnClosing: false,
    clientErrorHandler: ({ code }, socket) => connections.refuse(code, socket),
    frameworkErrors: onError,
  });
  const services = createServices(config, pool, app.log);
  for (const warning of config.warnings) app.log.warn(warning);
  app.setErrorHandler(onError);
  app.addHook('onListen', async () => {
    app.log.info(services.shares, 'dividing the cores and the memory');
    warnIfOpen(app, config);
  });
  app.addHook('onReady', () => pool.start());
  app.addHook('onClose', services.close);
  connections.watch(app.server);
  app.addHook('preClose', async () => {
    services.closing = true;
    connections.drain(requestTimeout);
  });
  app.addHook('onSend', (request, reply, payload, done) => {
    reply.header(REQUEST_ID, request.id);
    if (services.closing) reply.header('connection', 'close');
    const isBody = typeof payload === 'string' || payload instanceof Uint8Array;
    if (isBody && request.method !== 'HEAD') services.outbox.admit(reply.raw, payload);
    done(null, payload);
  });
  allowCrossOrigin(app, config);
  app.register(async (scope) => {
    await acceptAnyBody(scope);
    addRoutes(scope, ROUTES, services);
  });
  return app;
}
