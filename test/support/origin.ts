import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, beforeAll, onTestFinished } from 'vitest';

/** A web server of the test's own, on loopback. */
export async function startOrigin(handler, host = '127.0.0.1') {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request);
    handler(request, response);
  });
  await once(server.listen(0, host), 'listening');
  const { port } = server.address();
  const close = () => {
    server.close();
    server.closeAllConnections();
  };
  return { url: `http://${host}:${port}`, port, requests, close, server };
}

/** The same, for the length of one test. */
export async function originForTest(handler) {
  const origin = await startOrigin(handler);
  onTestFinished(origin.close);
  return origin;
}

export function useOrigin(handler, host?) {
  const origin = {};
  beforeAll(async () => {
    Object.assign(origin, await startOrigin(handler, host));
  });
  afterAll(() => origin.close?.());
  return origin;
}
