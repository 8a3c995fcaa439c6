import files from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { colourOf, filesUnder, flat, metric, putFile, RED, serviceForTest } from '../support/cdn.ts';
import { scratchFolder } from '../support/tools.ts';

const red = await flat('red');

describe('a full cache disk', () => {
  it('fails no request, and keeps no part of the file', async () => {
    const [origin, cache] = ['origin', 'cache'].map((name) => join(scratchFolder(), name));
    putFile(origin, 'a.png', red);
    const service = await serviceForTest({ TRUESIZE_ORIGIN: origin, TRUESIZE_CACHE: cache });
    const full = vi.spyOn(files, 'writeFile').mockImplementation(async (path, bytes) => {
      await files.appendFile(path, bytes.slice(0, 20));
      throw Object.assign(new Error('No space left on device'), { code: 'ENOSPC' });
    });
    syncBuiltinESMExports();
    onTestFinished(() => {
      full.mockRestore();
      syncBuiltinESMExports();
    });
    expect(await colourOf(await service.get('/image/a.png'))).toEqual(RED);
    await vi.waitUntil(() => metric(service, 'truesize_cache_faults_total'), { timeout: 20_000 });
    await vi.waitFor(() => expect(filesUnder(cache)).toEqual([]), { timeout: 20_000 });
  });
});
