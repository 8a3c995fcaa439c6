import request from 'supertest';
import { afterAll, beforeAll, expect } from 'vitest';
import { appAround, buildApp } from '../../src/app.ts';
import { loadConfig, poolSettingsOf } from '../../src/config.ts';
import { WorkerPool } from '../../src/workers/pool.ts';

class LastingPool extends WorkerPool {
  async close() {}
}

const ONE_WORKER = { TRUESIZE_WORKERS: '1' };
const POOL_VARIABLE = /^TRUESIZE_(WORKERS|QUEUE|QUEUE_TIMEOUT|JOB_TIMEOUT|MEMORY)$/;

let lastingPool;

/**
 * Starting a worker and warming it up takes longer than most tests, so one serves every app of this process. An app
 * that sets anything about its pool gets one of its own.
 */
function appFor(environment) {
  const variables = { TRUESIZE_LOG_LEVEL: 'silent', ...ONE_WORKER, ...environment };
  if (Object.keys(environment).some((name) => POOL_VARIABLE.test(name))) return buildApp(variables);
  lastingPool ??= new LastingPool(poolSettingsOf(loadConfig(ONE_WORKER)));
  return appAround(lastingPool, loadConfig(variables));
}

/** Has supertest give any body as a Buffer, JSON excepted. */
function wholeBody(response, done) {
  const chunks = [];
  response.on('data', (chunk) => chunks.push(chunk));
  response.on('end', () => {
    const bytes = Buffer.concat(chunks);
    const isJson = bytes.length > 0 && /json/.test(response.headers['content-type'] ?? '');
    done(null, isJson ? JSON.parse(bytes.toString()) : bytes);
  });
}

/** The real app on a loopback port, with one worker. Close it with `service.app.close()`. */
export async function startService(environment = {}) {
  const app = appFor(environment);
  const url = await app.listen({ port: 0, host: '127.0.0.1' });
  const send = (method) => (path) => request(url)[method](path).buffer(true).parse(wholeBody);
  const post = send('post');
  const upload = (path, file) => post(path).type('application/octet-stream').send(Buffer.from(file));

  /** The output file for an upload, which must succeed. */
  async function resize(file, query = '') {
    const response = await upload(`/resize?${query}`, file);
    expect(response.status, response.body.detail).toBe(200);
    return response.body;
  }
  return {
    app,
    url,
    get: send('get'),
    head: send('head'),
    put: send('put'),
    delete: send('delete'),
    post,
    upload,
    resize,
  };
}

/** The same, for the length of a test file or a `describe`. `environment` may be a function. */
export function useService(environment = {}) {
  const service = {};
  beforeAll(async () => {
    Object.assign(
      service,
      await startService(typeof environment === 'function' ? await environment() : environment),
    );
  });
  afterAll(() => service.app?.close());
  return service;
}

export function expectProblem(response, status, code, detail = /./) {
  expect(response.body).toMatchObject({ status, code, detail: expect.stringMatching(detail) });
  expect(response.status).toBe(status);
  expect(response.headers['content-type']).toBe('application/problem+json');
  expect(response.headers['cache-control']).toBe('no-store');
}
