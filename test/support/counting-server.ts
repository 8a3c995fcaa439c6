import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, beforeAll } from 'vitest';

/** A loopback server for showing that nothing calls it. */
export function countingServer() {
  let count = 0;
  const server = createServer((_, response) => response.setHeader('connection', 'close').end());
  server.on('connection', () => count++);
  const handle = {
    url: '',
    /** Makes a call of its own first, which proves that it counts and flushes any that came before. */
    async connections() {
      await fetch(handle.url);
      return --count;
    },
  };
  beforeAll(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    handle.url = `http://127.0.0.1:${server.address().port}`;
  });
  afterAll(() => server.close());
  return handle;
}
