import { expect, it } from 'vitest';
import { preferredType } from '../../src/delivery/accept.ts';

// RFC 9110, section 12.5.1: the most specific range decides a type's weight, and a weight of 0 refuses it.
it.each([
  [undefined, 'application/json'],
  ['*/*', 'application/json'],
  ['text/plain', 'text/plain; charset=utf-8'],
  ['TEXT/*', 'text/plain; charset=utf-8'],
  ['text/plain, */*', 'text/plain; charset=utf-8'],
  ['application/json, text/plain, */*', 'application/json'],
  ['text/plain, application/json', 'text/plain; charset=utf-8'],
  ['text/plain;q=0.5, application/json; q=0.6', 'application/json'],
  ['*/*, application/json;q=0', 'text/plain; charset=utf-8'],
  ['image/png', undefined],
])('prefers for %s the type %s', (header, type) => {
  expect(preferredType(header, ['application/json', 'text/plain; charset=utf-8'])).toBe(type);
});
