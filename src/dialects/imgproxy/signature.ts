import { createHmac } from 'node:crypto';
import { isAmong } from '../../delivery/secrets.ts';

export interface ImgproxyKeys {
  readonly keys: readonly Buffer[];
  /** One for each key. */
  readonly salts: readonly Buffer[];
  /** How many of the HMAC's bytes a signature holds. */
  readonly size: number;
}

/** `paths` are spellings of what follows the signature, each with its leading slash. */
export function isImgproxySigned(
  signature: string,
  paths: string[],
  { keys, salts, size }: ImgproxyKeys,
): boolean {
  const expected = keys.flatMap((key, i) =>
    paths.map((path) =>
      createHmac('sha256', key).update(salts[i]).update(path).digest().toString('base64url', 0, size),
    ),
  );
  return isAmong(signature, expected);
}
