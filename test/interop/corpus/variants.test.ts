import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { corpusPath } from '../../support/corpus.ts';
import { useOrigin } from '../../support/origin.ts';
import { useService } from '../../support/service.ts';

const PHOTO = readFileSync(corpusPath('formats/heic/img_2927.heic'));
const origin = useOrigin((_, response) => response.end(PHOTO));
const service = useService(() => ({ TRUESIZE_ORIGIN: origin.url, TRUESIZE_WORKERS: '2' }));

it("gives a phone's HEIC the same bytes in a set, from its kept planes, and alone", async () => {
  const queries = ['crop=0,0,400,400&w=99', 'w=200&h=200&fit=cover', 'w=320&c=webp', 'w=320&m=safe'];
  const variants = new URLSearchParams(queries.map((query, i) => ['variant', `v${i}:${query}`]));
  const form = await (await fetch(`${service.url}/variants?path=a.heic&${variants}`)).formData();
  for (const [i, query] of queries.entries()) {
    const alone = await service.resize(PHOTO, query);
    expect(alone.equals(Buffer.from(await form.get(`v${i}`).arrayBuffer())), query).toBe(true);
    expect(alone.equals((await service.get(`/image/a.heic?${query}`)).body), query).toBe(true);
  }
});
