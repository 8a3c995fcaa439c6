import { describe, expect, it } from 'vitest';
import { PICTURE_PARAMETERS } from '../../src/options/groups/picture.ts';
import { expectProblem, useService } from '../support/service.ts';

describe('the pages of a locked service', () => {
  const service = useService({ TRUESIZE_API_KEYS: 'a-key-for-this-test' });

  it.each(['/', '/docs'])('gives %s and all that it links to, by relative addresses', async (path) => {
    const { status, headers, body } = await service.get(path);
    expect([status, headers['content-type']]).toEqual([200, 'text/html; charset=utf-8']);
    expect(headers['content-security-policy']).toMatch(/^default-src 'none'/);
    expect(headers['content-security-policy']).not.toMatch(/unsafe|\*|http/);

    const links = [...String(body).matchAll(/(?:src|href)="([^"]+)"/g)].map(([, link]) => link);
    expect(links.length).toBeGreaterThan(3);
    for (const link of links) {
      expect(link).not.toMatch(/^\/|:/);
      expect([link, (await fetch(new URL(link, service.url))).status]).toEqual([link, 200]);
    }
  });

  it('lets a browser keep a file that has not changed', async () => {
    const { headers } = await service.get('/assets/main.js');
    expect(headers['content-type']).toBe('text/javascript; charset=utf-8');
    const ask = async (file) =>
      (await service.get(`/assets/${file}`).set('if-none-match', headers.etag)).status;
    expect([await ask('main.js'), await ask('api.js')]).toEqual([304, 200]);
  });

  it.each(['absent.js', '..%2Ffiles.ts', 'package.json', ''])('has no asset "%s"', async (name) => {
    expectProblem(await service.get(`/assets/${name}`), 404, 'not_found');
  });

  it('describes a control for every parameter, with one choice for each meaning, and no key', async () => {
    const { body } = await service.get('/assets/settings.json');
    const controls = body.groups.flatMap((group) => group.controls);
    expect(controls.map(({ name }) => name)).toEqual(Object.keys(PICTURE_PARAMETERS));
    expect(controls.find(({ name }) => name === 'flip').enum).toEqual(['h', 'v', 'hv']);
    expect(body.locked).toBe(true);
    expect(JSON.stringify(body)).not.toContain('a-key-for-this-test');
  });
});

describe('TRUESIZE_PLAYGROUND=false', () => {
  const service = useService({ TRUESIZE_PLAYGROUND: 'false' });

  it('removes the pages and leaves the document', async () => {
    for (const path of ['/', '/docs', '/assets/main.js'])
      expectProblem(await service.get(path), 404, 'not_found');
    expect((await service.get('/openapi.yaml')).status).toBe(200);
  });
});
