import { resolve } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { sharesOf } from '../src/config/shares.ts';
import { loadConfig, loadWorkConfig, poolSettingsOf } from '../src/config.ts';
import { createServices } from '../src/http/services.ts';
import { WorkerPool } from '../src/workers/pool.ts';

const MIB = 2 ** 20;

afterEach(() => vi.restoreAllMocks());

function sharesIn(mebibytes, environment = {}) {
  vi.spyOn(process, 'constrainedMemory').mockReturnValue(mebibytes * MIB);
  return sharesOf(loadConfig(environment));
}

describe("a container's memory", () => {
  it.each([256, 512, 1024, 2048])('of %i MiB is shared out with room left for the program', (limit) => {
    const { workers, jobBytes, intakeBytes, cacheBytes, fileBytes } = sharesIn(limit);
    expect(jobBytes + intakeBytes + cacheBytes).toBeLessThan((limit - 80 - 32 * workers) * MIB);
    expect(jobBytes).toBeGreaterThan((limit / 5) * MIB);
    expect(fileBytes).toBeLessThan(intakeBytes);
  });

  it('leaves less for jobs beside a large cache in memory', () => {
    const [usual, large] = [{}, { TRUESIZE_CACHE_SIZE: '1GiB' }].map((given) => sharesIn(2048, given));
    expect(large.jobBytes).toBeLessThan(usual.jobBytes - 500 * MIB);
  });
});

describe('a cache folder', () => {
  it('may be a bare name only if it exists', () => {
    expect(loadConfig({ TRUESIZE_CACHE: 'test' }).TRUESIZE_CACHE).toEqual({
      kind: 'folder',
      path: resolve('test'),
    });
    expect(() => loadConfig({ TRUESIZE_CACHE: 'memroy' })).toThrow(/TRUESIZE_CACHE/);
  });

  it('draws a warning at start if it cannot be made', async () => {
    const warn = vi.fn();
    const config = loadConfig({ TRUESIZE_CACHE: 'package.json/cache' });
    const services = createServices(config, new WorkerPool(poolSettingsOf(config)), { warn });
    await vi.waitFor(() => expect(warn.mock.calls[0][1]).toMatch(/TRUESIZE_CACHE/), { timeout: 20_000 });
    await services.close();
  });
});

describe('work without a service', () => {
  it("minds its own variables, and none of the host program's", () => {
    const others = { PORT: 'x', AWS_REGION: '?', IMGPROXY_KEY: 'x', TRUESIZE_ORIGIN: '/missing' };
    expect(loadWorkConfig({ ...others, TRUESIZE_MAX_FRAMES: '7' }).TRUESIZE_MAX_FRAMES).toBe(7);
    expect(() => loadWorkConfig({ TRUESIZE_WORKERS: '0' })).toThrow(/TRUESIZE_WORKERS/);
  });
});
