import { describe, expect, it } from 'vitest';
import { colourOf, flat, RED } from '../support/cdn.ts';
import { noise, toSharp } from '../support/images.ts';
import { expectProblem, useService } from '../support/service.ts';

const service = useService();
const file = await toSharp(noise(200, 160)).png().toBuffer();
const ask = (query) => service.upload(`/resize?${query.replaceAll('%', '%25')}`, file);

describe('a data: URL', () => {
  const urlOf = (bytes) => `data:image/png;base64,${bytes.toString('base64')}`;

  it('is an image in a query, with its plus signs unescaped, and an overlay', async () => {
    const small = await toSharp(noise(12, 9)).png().toBuffer();
    expect((await service.get(`/resize?c=png&url=${urlOf(small)}`)).body).toEqual(
      await service.resize(small, 'c=png'),
    );
    expect(await colourOf(await ask(`c=png&overlay=${urlOf(await flat('red', 2, 2))}`))).toEqual(RED);
    const svg = encodeURIComponent(
      'data:image/svg+xml,<svg xmlns="http://www.w3.org/2000/svg" width="3" height="2"><rect fill="%23f00" width="3" height="2"/></svg>',
    );
    expect(await colourOf(await service.get(`/resize?c=png&url=${svg}`))).toEqual([...RED, 255]);
    expectProblem(await service.get('/resize?url=data:;base64,*'), 400, 'invalid_parameter', /base64/);
  });

  it('may be long in JSON, in either kind of form, and as the body', async () => {
    const [url, post] = [urlOf(file), () => service.post('/resize?w=20')];
    for (const request of [
      post().send({ q: 50, url }),
      post().type('form').send({ q: 50, url }),
      post().field('url', url),
      post().type('text').send(url),
    ])
      expect((await request).headers['x-image-height']).toBe('16');
  });
});
