import Fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify';
import { ROUTES } from '../routes/index.ts';
import { type Environment, loadConfig } from './config.ts';
import { warnIfOpen } from './http/access.ts';
import { acceptAnyBody } from './http/bodies.ts';
import { allowCrossOrigin } from './http/cors.ts';
import { handleClientError, handleError } from './http/errors.ts';
import { loggerFor } from './http/logging.ts';
import { addRoutes } from './http/route.ts';
import { createServices, type Services } from './http/services.ts';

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
  const requestTimeout = Math.ceil(config.TRUESIZE_UPLOAD_TIMEOUT * 1000);
  const onError = (error: unknown, request: FastifyRequest, reply: FastifyReply): FastifyReply =>
    handleError(error, request, reply, services.metrics);
  const app = Fastify({
    logger: loggerFor(config),
    requestTimeout,
    pluginTimeout: START_TIMEOUT_MS,
    http: { requestTimeout, connectionsCheckingInterval: TIMEOUT_CHECK_MS },
    // A request that reached an open connection is answered like any other, even during shutdown.
    return503OnClosing: false,
    clientErrorHandler: handleClientError,
    frameworkErrors: onError,
  });
  const services = createServices(config, app.log);
  app.setErrorHandler(onError);
  app.addHook('onListen', async () => warnIfOpen(app, config));
  app.addHook('onReady', () => services.pool.start());
  app.addHook('onClose', services.close);
  finishConnectionsOnClose(app, services);
  allowCrossOrigin(app, config);
  app.register(async (scope) => {
    await acceptAnyBody(scope);
    addRoutes(scope, ROUTES, services);
  });
  return app;
}

/** Closing drops only the connections that are idle just then. One that goes idle later would hold up the exit. */
function finishConnectionsOnClose(app: FastifyInstance, services: Services): void {
  app.addHook('preClose', async () => {
    services.closing = true;
  });
  app.addHook('onSend', (_request, reply, payload, done) => {
    if (services.closing) reply.header('connection', 'close');
    done(null, payload);
  });
  app.addHook('onResponse', (_request, _reply, done) => {
    if (services.closing) setImmediate(() => app.server.closeIdleConnections());
    done();
  });
}
