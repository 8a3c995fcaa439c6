import { describe, expect, it } from 'vitest';
import { cacheHeadersOf, cachePolicyOf } from '../../src/sources/cache-policy.ts';
import { parseHttpDate } from '../../src/sources/http-date.ts';

/** The example of RFC 9110, 5.6.7. */
const DATE = 'Sun, 06 Nov 1994 08:49:37 GMT';
const NOW = Date.UTC(1994, 10, 6, 8, 49, 37);
const IN_A_MINUTE = 'Sun, 06 Nov 1994 08:50:37 GMT';

describe('an HTTP date', () => {
  it.each([DATE, 'Sunday, 06-Nov-94 08:49:37 GMT', 'Sun Nov  6 08:49:37 1994', DATE.toLowerCase()])(
    'is read from %s',
    (text) => expect(parseHttpDate(text)).toBe(NOW),
  );

  it.each([
    '0',
    '-1',
    '3600',
    '2040-01-01',
    'Sun, 06 Nov 1994 08:49:37 EST',
    'Sun, 06 Nov 1994 25:49:37 GMT',
    '',
  ])('is not read from "%s"', (text) => expect(parseHttpDate(text)).toBeUndefined());
});

describe("an answer's lifetime, by RFC 9111, 4.2 and 5", () => {
  it.each([
    [{ expires: IN_A_MINUTE }, 60],
    [{ expires: [IN_A_MINUTE, 'Mon, 07 Nov 1994 08:49:37 GMT'] }, 60],
    [{ expires: '' }, 0],
    [{ expires: IN_A_MINUTE, 'cache-control': 'max-age=5' }, 5],
    [{ expires: IN_A_MINUTE, 'cache-control': 'max-age=soon' }, 0],
    [{ expires: IN_A_MINUTE, date: 'Sun, 06 Nov 1994 08:50:27 GMT' }, 10],
    [{ expires: IN_A_MINUTE, date: 'Sun, 06 Nov 1994 08:00:00 GMT' }, 60],
    [{ 'cache-control': ['max-age=5', 'max-age=9'] }, 5],
    [{ 'cache-control': 'note="a \\" max-age=9, b", max-age=5' }, 5],
    [{ 'cache-control': 'max-age=99999999999999999999' }, 2 ** 31],
    [{ 'cache-control': 'max-age=50', age: '20, 40' }, 30],
    [{ 'cache-control': 'max-age=50', age: '-20' }, 50],
    [{ 'cache-control': 'max-age=50', age: '20', date: 'Sun, 06 Nov 1994 08:49:07 GMT' }, 20],
    [{ 'cache-control': 'max-age=50', age: '40', date: 'Sun, 06 Nov 1994 08:49:07 GMT' }, 10],
    [{ 'cache-control': 'max-age=50', date: IN_A_MINUTE }, 50],
  ])('with %j has %i seconds left', (headers, left) => {
    expect(cachePolicyOf(cacheHeadersOf(headers), NOW)).toMatchObject({ maxAge: left, sharedMaxAge: left });
  });
});
