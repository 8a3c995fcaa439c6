import { afterEach, describe, expect, it, vi } from 'vitest';
import { runInProcess } from '../support/command-line.ts';
import { useService } from '../support/service.ts';

const KEYS = ['the-newer-key-of-the-two', 'the-older-key-of-the-two'];
const service = useService({ TRUESIZE_SIGNING_KEYS: KEYS[0] });
const sign = (...words) => runInProcess(['sign', ...words]);

afterEach(() => vi.unstubAllEnvs());

describe('truesize sign', () => {
  it('prints URLs that the service accepts, with the first key of the environment', async () => {
    vi.stubEnv('TRUESIZE_SIGNING_KEYS', KEYS.join());
    const { out } = await sign(`${service.url}/canvas?w=3&h=2`, '/canvas?w=4&h=2&color=%23fff');
    const [whole, path] = out.trim().split('\n');
    expect((await fetch(whole)).headers.get('x-image-width')).toBe('3');
    expect((await service.get(path)).headers['x-image-width']).toBe('4');
    expect((await service.get(path.replace('w=4', 'w=5'))).status).toBe(403);
  });

  it.each([
    ['1900000000', 1_900_000_000],
    ['2030-01-01T00:00:00Z', 1_893_456_000],
    ['2h', 1000 + 7200],
  ])('takes --expires %s', async (typed, seconds) => {
    const now = vi.spyOn(Date, 'now').mockReturnValue(1_000_000);
    const { out } = await sign('/image/a.jpg', '--key', KEYS[0], '--expires', typed);
    now.mockRestore();
    expect(out).toMatch(new RegExp(`^/image/a\\.jpg\\?expires=${seconds}&sig=[\\w-]{43}\\n$`));
  });

  it.each([
    [['/image/a.jpg'], /no key/],
    [['--key', 'k'], /no URL/],
    [['--key', 'k', 'example.com/image/a.jpg'], /starts with http/],
    [['--key', 'k', '/image/a.jpg', '--expires', 'soon 1'], /expires must be/],
  ])('refuses %j', async (words, message) => {
    expect(await sign(...words)).toEqual({ status: 2, out: '', err: expect.stringMatching(message) });
  });
});
