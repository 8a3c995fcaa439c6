import { describe, expect, it } from 'vitest';
import { loadConfig } from '../../src/config.ts';
import { signUrl } from '../../src/index.ts';
import { flat, jobsRun, putFile, serviceForTest } from '../support/cdn.ts';
import { expectProblem, useService } from '../support/service.ts';
import { scratchFolder } from '../support/tools.ts';

const red = await flat('red');
const folder = scratchFolder();
putFile(folder, 'a.png', red);

describe('a name that is no variable', () => {
  it.each([
    ['TRUESIZE_API_KEY', 'TRUESIZE_API_KEYS'],
    ['TRUESIZE_APIKEYS', 'TRUESIZE_API_KEYS'],
    ['truesize_api_keys', 'TRUESIZE_API_KEYS'],
    ['TRUE_SIZE_API_KEYS', 'TRUESIZE_API_KEYS'],
    ['TRUESIZEAPI_KEYS', 'TRUESIZE_API_KEYS'],
    ['IMGPROXYSECRET', 'IMGPROXY_SECRET'],
    ['TRUSIZE_API_KEYS', 'TRUESIZE_API_KEYS'],
    ['TRUESIZE_API_KEYS_FILE', 'TRUESIZE_API_KEYS'],
    ['TRUESIZE_SECRET', 'TRUESIZE_API_KEYS'],
    ['TRUESIZE_SIGNING_KEY', 'TRUESIZE_SIGNING_KEYS'],
    ['TRUESIZE_SINGING_KEYS', 'TRUESIZE_SIGNING_KEYS'],
    ['TRUESIZE_ALLOWED_HOST', 'TRUESIZE_ALLOWED_HOSTS'],
    ['TRUESIZE_ALLOWED_SOURCES', 'TRUESIZE_ALLOWED_HOSTS'],
    ['TRUESIZE_ONLY_PRESETS', 'TRUESIZE_PRESETS_ONLY'],
    ['TRUESIZE_PRESET_ONLY', 'TRUESIZE_PRESETS_ONLY'],
    ['IMGPROXY_KEYS', 'IMGPROXY_KEY'],
    ['IMGPROXY_KEY_PATH', 'Set IMGPROXY_KEY'],
    ['IMGPROXY_ENV_LOCAL_FILE_PATH', 'not supported'],
  ])('stops the start if it is %s', (name, remedy) => {
    const start = () => loadConfig({ [name]: 'hunter2' });
    expect(start).toThrow(new RegExp(`${name} .*${remedy}`));
    expect(start).not.toThrow('hunter2');
  });

  it.each([
    ['TRUESIZE_SERVICE_HOST', 'ignored.'],
    ['TRUESIZE_PORT', 'ignored.'],
    ['TRUESIZE_API_PORT_80_TCP_ADDR', 'ignored.'],
    ['IMGPROXY_SERVICE_PORT_HTTP', 'ignored.'],
    ['IMGPROXY_NEW_RELIC_KEY', 'ignored.'],
    ['IMGPROXY_ABS_KEY', 'ignored.'],
    ['IMGPROXY_SWIFT_API_KEY', 'ignored.'],
    ['TRUESIZE_WORKER', 'Did you mean TRUESIZE_WORKERS?'],
    ['TRUESIZE_PRESET', 'Did you mean TRUESIZE_PRESETS?'],
  ])('is a warning if it is %s', (name, ending) => {
    const [warning, ...others] = loadConfig({ [name]: '1', API_KEY: '1', TRUESIZE_API_KEY: '' }).warnings;
    expect([warning.startsWith(name), warning.endsWith(ending), others]).toEqual([true, true, []]);
  });
});

describe('presets-only mode', () => {
  const environment = { TRUESIZE_ORIGIN: folder, TRUESIZE_PRESETS: 's:w=4', TRUESIZE_PRESETS_ONLY: 'true' };

  it('closes what no preset bounds', async () => {
    const service = await serviceForTest(environment);
    for (const route of ['/metadata', '/analysis']) {
      expectProblem(await service.get(`${route}?path=a.png`), 403, 'presets_only');
      expectProblem(await service.upload(route, red), 403, 'presets_only');
    }
    for (const file of [red, Buffer.alloc(100_000)])
      expectProblem(await service.upload('/resize?preset=s', file), 403, 'presets_only', /upload/);
    expectProblem(await service.post('/resize?preset=s').attach('file', red, 'a.png'), 403, 'presets_only');
    expect((await service.post('/resize').send({ preset: 's', path: 'a.png' })).status).toBe(200);
  });

  it('leaves that to a key', async () => {
    const service = await serviceForTest({ ...environment, TRUESIZE_API_KEYS: 'k' });
    expect((await service.get('/metadata?path=a.png').set('authorization', 'Bearer k')).body.width).toBe(40);
  });
});

describe('a service with signed URLs and a limit on its output', () => {
  const service = useService({
    TRUESIZE_ORIGIN: folder,
    TRUESIZE_SIGNING_KEYS: 's',
    TRUESIZE_IGNORED_PARAMETERS: 'ref,ad_*',
    TRUESIZE_MAX_OUTPUT_PIXELS: '200',
  });

  it('ignores tracking parameters, wherever they were added', async () => {
    const signed = signUrl('/image/a.png?w=4', 's');
    const { etag } = (await service.get(signed)).headers;
    const jobs = await jobsRun(service);
    for (const url of [
      `${signed}&utm_source=a&UTM_Medium=b&fbclid=c&gclid&ref=d&ad_id=e`,
      `${signUrl('/image/a.png?utm_source=a&w=4', 's')}&fbclid=c`,
      signUrl('/image/a.png?ref=a&w=4', 's'),
    ])
      expect((await service.get(url)).headers.etag).toBe(etag);
    expect(await jobsRun(service)).toBe(jobs);
    expectProblem(await service.get(`${signed}&utm=1`), 403, 'invalid_signature');
    expectProblem(await service.get(signUrl('/image/a.png?widht=4', 's')), 400, 'unknown_parameter');
    expect(() => loadConfig({ TRUESIZE_IGNORED_PARAMETERS: 'exp*' })).toThrow(/expires is a parameter/);
  });

  it('holds the output to it, and not the source', async () => {
    expect((await service.get(signUrl('/image/a.png?w=20', 's'))).status).toBe(200);
    for (const path of ['/image/a.png?w=22', '/canvas?w=20&h=11'])
      expectProblem(await service.get(signUrl(path, 's')), 413, 'too_many_pixels', /limit is 200/);
  });
});

describe('an ETag', () => {
  it('differs between replicas whose limits give other bytes', async () => {
    putFile(folder, 'large.png', await flat('red', 600, 600));
    const ask = async (environment) => {
      const service = await serviceForTest({ TRUESIZE_ORIGIN: folder, ...environment });
      const get = () => service.get('/image/large.png?c=auto').set('accept', 'image/avif');
      const { headers } = await get();
      expect((await get().set('if-none-match', headers.etag)).status).toBe(304);
      return headers;
    };
    const [roomy, tight] = await Promise.all([ask({}), ask({ TRUESIZE_MEMORY: '12MiB' })]);
    expect([roomy['content-type'], tight['content-type']]).toEqual(['image/avif', 'image/png']);
    expect(tight.etag).not.toBe(roomy.etag);
  });
});
