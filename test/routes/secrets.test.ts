import { once } from 'node:events';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { loadConfig } from '../../src/config.ts';
import { warnIfOpen } from '../../src/http/access.ts';
import { signUrl } from '../../src/index.ts';
import { flat, putFile } from '../support/cdn.ts';
import { useOrigin } from '../support/origin.ts';
import { listening, spawnService } from '../support/process.ts';
import { scratchFolder } from '../support/tools.ts';

const red = await flat('red');
const folder = join(scratchFolder(), 'images');
putFile(folder, 'a.png', red);

describe('the warning at start', () => {
  it.each([
    ['0.0.0.0', {}, 1],
    ['::', {}, 1],
    ['127.0.0.1', {}, 0],
    ['::1', {}, 0],
    ['0.0.0.0', { TRUESIZE_API_KEYS: 'k' }, 0],
    ['0.0.0.0', { TRUESIZE_ALLOWED_HOSTS: 'example.com' }, 0],
  ])('on %s with %j is logged %i times', (address, environment, times) => {
    const warn = vi.fn();
    warnIfOpen({ addresses: () => [{ address }], log: { warn } }, loadConfig(environment));
    expect(warn).toHaveBeenCalledTimes(times);
  });
});

describe('secrets', () => {
  const origin = useOrigin((request) => request.socket.destroy());

  it('stay out of the report of a wrong configuration, which names every fault', () => {
    const environment = {
      TRUESIZE_ORIGIN: 'ftp://host/?token=SECRET',
      TRUESIZE_CACHE: 's3://id:SECRET@bucket',
      AWS_ENDPOINT_URL: 'SECRET',
      TRUESIZE_API_KEYS: ',',
      TRUESIZE_PRESETS: 'a:w=-1;b:wdth=1&overlay=http://host/SECRET;c:w=1&pct=5',
      TRUESIZE_DEFAULTS: 'q=101',
      TRUESIZE_CACHE_CONTROL: 'a\nb',
      IMGPROXY_KEY: 'SECRET',
      IMGPROXY_PRESETS: 'a=wx:1',
    };
    const faults = [
      ...Object.keys(environment),
      '"a": width',
      '"b": There is no',
      '"c": percent',
      'set together',
    ];
    for (const fault of faults) expect(() => loadConfig(environment)).toThrow(fault);
    expect(() => loadConfig(environment)).toThrow(/^(?!.*SECRET)/s);
  });

  it('stay out of the log', async () => {
    const source = `http://user:SECRET@127.0.0.1:${origin.port}/a.png?token=SECRET`;
    const child = spawnService({
      TRUESIZE_LOG_LEVEL: 'debug',
      TRUESIZE_ORIGIN: source,
      TRUESIZE_ALLOW_PRIVATE_URLS: 'true',
      TRUESIZE_API_KEYS: 'SECRET',
      TRUESIZE_SIGNING_KEYS: 'SECRET',
    });
    onTestFinished(() => child.kill('SIGKILL'));
    const url = await listening(child);
    const signed = signUrl('/image/a.png', 'SECRET');
    const base64 = Buffer.from(source).toString('base64url');
    const paths = [
      signed,
      `/resize?url=${source}&more=SECRET`,
      `/resize?URL=user:SECRET@host/a.png&key=SECRET`,
      `/image/a.png?overlay=${encodeURIComponent(source)}`,
      `/image/${encodeURIComponent(source)}`,
      `/metadata?path=${encodeURIComponent(source)}`,
      `/imgproxy/SECRET/w:1/plain/${source}`,
      `/imgproxy/SECRET/w:1/${source}`,
      `/imgproxy/SECRET/plain/%zz${source}`,
      `/imgproxy/SECRET/${base64}`,
      `/SECRE/plain/${source}`,
    ];
    for (const path of paths)
      await (await fetch(url + path, { headers: { authorization: 'Bearer SECRET' } })).text();
    child.kill();
    await once(child, 'close');
    expect(child.output.match(/incoming request/g).length).toBeGreaterThanOrEqual(paths.length - 1);
    for (const secret of ['SECRET', base64.slice(0, 30), signed.split('sig=')[1]])
      expect(child.output).not.toContain(secret);
  });
});
