import { createHash, timingSafeEqual } from 'node:crypto';

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

/**
 * Compares the digest with every secret's, so that the time taken tells nothing of a secret's length, content or
 * position.
 */
export function isAmong(candidate: string, secrets: readonly string[]): boolean {
  const given = digest(candidate);
  return secrets.filter((secret) => timingSafeEqual(given, digest(secret))).length > 0;
}
