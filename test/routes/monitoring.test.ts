import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { jpegOf, texture, withRestartOutOfTurn } from '../codecs/builders/jpeg.ts';
import { flat, metric, putFile, serviceForTest } from '../support/cdn.ts';
import { expectProblem, useService } from '../support/service.ts';
import { scratchFolder } from '../support/tools.ts';

const red = await flat('red');
const folder = join(scratchFolder(), 'images');
putFile(folder, 'a.png', red);

describe('watching the service', () => {
  const service = useService({ TRUESIZE_ORIGIN: folder });

  it('/ready follows the folder origin', async () => {
    expect((await service.get('/ready')).body).toEqual({ status: 'ready' });
    renameSync(folder, `${folder}-gone`);
    const [ready, image] = [await service.get('/ready'), await service.get('/image/a.png')];
    renameSync(`${folder}-gone`, folder);
    expectProblem(ready, 503, 'not_ready');
    expectProblem(image, 502, 'source_failed');
  });

  it('/metrics counts jobs by the path that their pixels took', async () => {
    const own = await serviceForTest({ TRUESIZE_WORKERS: '1' });
    const photo = jpegOf({ width: 64, height: 48, paint: texture });
    for (const [file, query] of [
      [photo, 'w=16'],
      [photo, 'w=20'],
      [photo, 'w=99'],
      [red, 'trim'],
      [withRestartOutOfTurn(), 'w=16'],
    ])
      await own.resize(file, query);
    await own.upload('/metadata', photo);
    const expected = { planes: 2, rows: 1, frames: 1, declined: 1, none: 1, spool: 0 };
    for (const [path, count] of Object.entries(expected))
      expect(await metric(own, `truesize_jobs_total{path="${path}"}`), path).toBe(count);
  });

  it('/metrics counts what happened', async () => {
    const { etag } = (await service.get('/image/a.png')).headers;
    await service.get('/image/a.png');
    await service.get('/image/a.png').set('if-none-match', etag);
    await service.get('/image/a.png?w=-1');
    await service.resize(red);
    const expected = {
      truesize_cache_misses_total: 1,
      truesize_cache_hits_total: 1,
      truesize_not_modified_total: 1,
      'truesize_errors_total{code="invalid_parameter"}': 1,
      'truesize_stage_duration_seconds_count{stage="decode"}': 2,
      'truesize_stage_duration_seconds_count{stage="read"}': 4,
      'truesize_request_duration_seconds_count{route="image",status="200"}': 2,
      truesize_workers: 1,
    };
    for (const [series, value] of Object.entries(expected))
      expect(await metric(service, series), series).toBe(value);
    const { headers, body } = await service.get('/metrics');
    expect(headers['content-type']).toMatch(/^text\/plain; version=0.0.4/);
    expect(String(body)).toContain('\ntruesize_queue_depth 0\n');
  });
});
