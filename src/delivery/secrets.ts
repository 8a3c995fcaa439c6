import { createHash, timingSafeEqual } from 'node:crypto';

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

/** Compares digests, and with every secret, so the time tells nothing of a secret's length, content or place. */
export function isAmong(candidate: string, secrets: readonly string[]): boolean {
  const given = digest(candidate);
  return secrets.filter((secret) => timingSafeEqual(given, digest(secret))).length > 0;
}
