import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { beforeAll, describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { toSharp, waves } from '../support/images.ts';
import { useService } from '../support/service.ts';
import { run, scratchFolder } from '../support/tools.ts';

const KEY = 'a-key-for-this-test';
const folder = scratchFolder();
const service = useService({ TRUESIZE_API_KEYS: KEY, TRUESIZE_ORIGIN: folder });
const png = await toSharp(waves(120, 60)).png().toBuffer();
writeFileSync(join(folder, 'a.png'), png);

it("passes Redocly's recommended rules, with warnings as errors", () => {
  const env = { ...process.env, REDOCLY_TELEMETRY: 'off', REDOCLY_SUPPRESS_UPDATE_NOTICE: 'true' };
  const words = ['lint', 'openapi.yaml', '--extends=recommended-strict', '--format=json'];
  const { status, stdout } = spawnSync('node_modules/.bin/redocly', words, { env, encoding: 'utf8' });
  expect(JSON.parse(stdout).problems).toEqual([]);
  expect(status).toBe(0);
});

describe('a client made by swagger-typescript-api', () => {
  let client = {};
  beforeAll(async () => {
    run('node_modules/.bin/swagger-typescript-api', [
      'generate',
      '--path',
      'openapi.yaml',
      '--output',
      folder,
    ]);
    const { Api } = await import(join(folder, 'Api.ts'));
    const securityWorker = () => ({ headers: { Authorization: `Bearer ${KEY}` } });
    client = new Api({ baseUrl: service.url, securityWorker });
  });

  it('resizes an upload', async () => {
    const file = new File([png], 'a.png');
    const { data } = await client.resize.resizeUpload(
      { file },
      { width: 30, codec: 'webp' },
      { format: 'blob' },
    );
    expect(await sharp(await data.arrayBuffer()).metadata()).toMatchObject({
      format: 'webp',
      width: 30,
      height: 15,
    });
  });

  it('resizes from the origin, and reads metadata', async () => {
    const { data } = await client.image.image('a.png', { height: 10 }, { format: 'blob' });
    expect(await sharp(await data.arrayBuffer()).metadata()).toMatchObject({ format: 'png', width: 20 });
    expect((await client.metadata.metadata({ path: 'a.png' })).data).toMatchObject({
      width: 120,
      height: 60,
    });
  });
});

describe('the document lists the status, type and headers of real replies', () => {
  const document = parse(readFileSync('openapi.yaml', 'utf8'));
  const resolve = (item) =>
    item?.$ref
      ?.split('/')
      .slice(1)
      .reduce((part, key) => part[key], document) ?? item;
  const TRANSPORT = ['connection', 'content-length', 'content-type', 'date', 'keep-alive'];
  const authorization = `Bearer ${KEY}`;

  it.each([
    ['get', '/image/{path}', '/image/a.png?w=9&c=auto&download', { authorization }, 200],
    ['head', '/image/{path}', '/image/a.png?w=9', { authorization }, 200],
    ['get', '/image/{path}', '/image/a.png?w=9', { authorization, 'if-none-match': '*' }, 304],
    ['get', '/image/{path}', '/image/absent.png', { authorization }, 404],
    ['get', '/resize', '/resize?path=a.png', {}, 401],
    ['get', '/resize', '/resize?path=a.png&c=raw', { authorization }, 200],
    ['get', '/metadata', '/metadata?path=a.png', { authorization }, 200],
    ['get', '/analysis', '/analysis?path=a.png', { authorization }, 200],
    ['get', '/canvas', '/canvas?w=2&h=2', { authorization }, 200],
    ...['/health', '/ready', '/metrics', '/openapi.yaml', '/docs', '/'].map((path) => [
      'get',
      path,
      path,
      {},
      200,
    ]),
    ['get', '/', '/', { 'if-none-match': '*' }, 304],
  ])('%s %s: %s', async (method, route, url, headers, status) => {
    const reply = await service[method](url).set(headers);
    const described = resolve(document.paths[route][method].responses[status]);
    expect([reply.status, typeof described]).toEqual([status, 'object']);
    if (described.content) expect(Object.keys(described.content)).toContain(reply.type);
    const known = [...TRANSPORT, ...Object.keys(described.headers ?? {}).map((name) => name.toLowerCase())];
    expect(Object.keys(reply.headers).filter((name) => !known.includes(name))).toEqual([]);
  });
});
