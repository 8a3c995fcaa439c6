import { expect, it } from 'vitest';
import { dngOf } from '../codecs/builders/tiff-tree.ts';
import { useOrigin } from '../support/origin.ts';
import { useService } from '../support/service.ts';

const RAW = dngOf();
const origin = useOrigin((_, response) => response.end(RAW));
const service = useService(() => ({
  TRUESIZE_ORIGIN: origin.url,
  TRUESIZE_CACHE: 'off',
  TRUESIZE_WORKERS: '2',
}));

it("gives each width of a camera's file as an upload gets it, from its half size or from the whole", async () => {
  const queries = [16, 60, 20, 64, 16, 50].map((width) => `w=${width}&c=png`);
  const replies = await Promise.all(queries.map((query) => service.get(`/image/a?${query}`)));
  for (const [i, query] of queries.entries())
    expect(replies[i].body).toEqual(await service.resize(RAW, query));
});
