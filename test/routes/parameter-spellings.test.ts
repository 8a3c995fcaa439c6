import { describe, expect, it } from 'vitest';
import { noise, toSharp } from '../support/images.ts';
import { useService } from '../support/service.ts';

const service = useService();
const file = await toSharp(noise(200, 160)).png().toBuffer();
const ask = (query) => service.upload(`/resize?${query.replaceAll('%', '%25')}`, file);

describe('parameters as people type them', () => {
  it.each([
    ['w=40px&h=20 PX', 'w=40&h=20'],
    ['width=50%', 'w=100'],
    ['w=50%&h=25%', 'w=100&h=40'],
    ['w=0&h=16', 'h=16'],
    ['w=20&h=auto&dpr=2x', 'w=40'],
    ['w=9&h=30&fit=crop&position=East', 'w=9&h=30&fit=cover&position=right'],
    ['w=30&h=9&fit=cover&position=southwest', 'w=30&h=9&fit=cover&position=bottom-left'],
    ['w=9&kernel=mitchell', 'w=9&k=bicubic'],
    ['w=9&kernel=lanczos', 'w=9'],
    ['flip=horizontal&r=90deg', 'flip=h&r=90'],
    ['maxBytes=10kb', 'maxBytes=10000'],
    ['padding=1&bg=rgb(255, 136, 0)', 'padding=1&bg=f80'],
    ['padding=1&bg=hsl(120deg 100% 50%)', 'padding=1&bg=lime'],
    ['w=9&fm=webp&q=50%', 'w=9&c=webp&q=50'],
    ['crop=25%,25%,50%,80', 'crop=50,40,100,80'],
  ])('%s is %s', async (typed, plain) => {
    const response = await ask(typed);
    expect([response.status, response.headers['x-warning']], response.body.detail).toEqual([200, undefined]);
    expect(response.body.equals((await ask(plain)).body)).toBe(true);
  });

  it.each([
    ['rotate=45', 'angle=45'],
    ['flip', 'flip=h'],
    ['sharpen=', 'sharpen=1'],
    ['crop=0.25,0.25,0.5,0.5', 'crop=25%,25%,50%,50%'],
    ['pct=0.5', 'percent=50'],
  ])('%s works, with a warning that names %s', async (query, remedy) => {
    const { status, headers } = await ask(query);
    expect([status, headers['x-warning']]).toEqual([200, expect.stringContaining(remedy)]);
  });

  it.each([
    ['widht', ' Did you mean "width"?'],
    ['qualty', ' Did you mean "quality"?'],
    ['fti', ' Did you mean "fit"?'],
    ['gravity', ' See "position".'],
    ['banana', ''],
    ['zz', ''],
  ])('answers %s with a name only if one is close', async (name, hint) => {
    expect((await ask(`${name}=1`)).body.detail).toBe(`There is no parameter "${name}".${hint}`);
  });
});
