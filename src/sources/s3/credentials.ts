import { readFile } from 'node:fs/promises';
import { messageOf } from '../../base/errors.ts';
import type { HttpClient, Outgoing } from '../client.ts';
import { isRefusalStatus, Outage } from '../outage.ts';
import { shortText } from '../response.ts';

export interface Credentials {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken?: string;
}

/** Where temporary credentials come from. Token files are read each time, since the platform replaces them. */
export type Issuer =
  | { kind: 'web identity'; url: URL; tokenFile: string; role: string; session: string }
  | { kind: 'container'; url: URL; tokenFile?: string; token?: string }
  | { kind: 'instance metadata'; url: URL };

interface Issued extends Credentials {
  /** Both in milliseconds of Unix time. */
  readonly refreshAt: number;
  readonly expiresAt: number;
}

const TIMEOUT_MS = 5000;

/** New ones are asked for this long before the old expire, or halfway through a short life. */
const REFRESH_AHEAD_MS = 300_000;

/**
 * Credentials count as expired this much early, because requests take time and clocks differ. Short-lived ones give up
 * a tenth of their life instead.
 */
const MARGIN_MS = 30_000;

const REST_AFTER_FAILURE_MS = 10_000;

/** STS gives these under status 400, and asks its clients to try again. */
const TRANSIENT_CODES = [
  'Throttling',
  'ThrottlingException',
  'IDPCommunicationError',
  'InvalidIdentityToken',
];

/** A failure that asking again at once would only repeat. */
class Refused extends Error {}

/** The text of an XML element that holds nothing else. */
export const elementText = (xml: string, name: string): string | undefined =>
  new RegExp(`<${name}>([^<]*)</${name}>`).exec(xml)?.[1].trim();

type Ask = (url: URL, request?: Omit<Outgoing, 'signal'>) => Promise<string>;

const readToken = (path: string): Promise<string> =>
  readFile(path, 'utf8').then(
    (text) => text.trim(),
    ({ code }) => Promise.reject(new Refused(`${code} for the token's file`)),
  );

/** The answer's fields, under the names that the container and instance endpoints give them. */
async function fieldsFrom(issuer: Issuer, ask: Ask): Promise<Record<string, string | undefined>> {
  const { url } = issuer;
  if (issuer.kind === 'container') {
    const authorization = issuer.tokenFile ? await readToken(issuer.tokenFile) : issuer.token;
    return JSON.parse(await ask(url, { headers: authorization ? { authorization } : {} }));
  }
  if (issuer.kind === 'instance metadata') {
    const lifetime = { 'x-aws-ec2-metadata-token-ttl-seconds': '60' };
    const token = await ask(new URL('/latest/api/token', url), { method: 'PUT', headers: lifetime });
    const roles = '/latest/meta-data/iam/security-credentials/';
    const headers = { 'x-aws-ec2-metadata-token': token };
    const role = await ask(new URL(roles, url), { headers });
    return JSON.parse(await ask(new URL(roles + role.trim(), url), { headers }));
  }
  const form = new URLSearchParams({
    Action: 'AssumeRoleWithWebIdentity',
    Version: '2011-06-15',
    RoleArn: issuer.role,
    RoleSessionName: issuer.session,
    WebIdentityToken: await readToken(issuer.tokenFile),
  });
  const headers = { 'content-type': 'application/x-www-form-urlencoded' };
  const xml = await ask(url, { method: 'POST', headers, body: String(form) });
  const fields = ['AccessKeyId', 'SecretAccessKey', 'Expiration'].map((name) => [
    name,
    elementText(xml, name),
  ]);
  return { ...Object.fromEntries(fields), Token: elementText(xml, 'SessionToken') };
}

async function issue(issuer: Issuer, client: HttpClient): Promise<Issued> {
  const signal = AbortSignal.timeout(TIMEOUT_MS);
  const fields = await fieldsFrom(issuer, async (url, request) => {
    const response = await client.send(url, { ...request, signal });
    const text = await shortText(response);
    if (response.statusCode === 200) return text;
    const code = elementText(text, 'Code') ?? '';
    const reason = `status ${response.statusCode} ${code}`.trim();
    const isFinal = isRefusalStatus(response.statusCode) && !TRANSIENT_CODES.includes(code);
    throw isFinal ? new Refused(reason) : new Error(reason);
  });
  const { AccessKeyId: accessKeyId, SecretAccessKey: secretAccessKey, Token: sessionToken } = fields;
  if (!accessKeyId || !secretAccessKey) throw new Error('no key in its answer');
  const now = Date.now();
  const life = (Date.parse(fields.Expiration ?? '') || Infinity) - now;
  return {
    accessKeyId,
    secretAccessKey,
    sessionToken,
    refreshAt: now + life - Math.min(REFRESH_AHEAD_MS, life / 2),
    expiresAt: now + life - Math.min(MARGIN_MS, life / 10),
  };
}

/** Keeps temporary credentials fresh. While the old ones hold, nobody waits for the new. */
export class TemporaryCredentials {
  readonly #issuer: Issuer;
  readonly #client: HttpClient;
  #held?: Issued;
  #refreshing?: Promise<Issued>;

  constructor(issuer: Issuer, client: HttpClient) {
    this.#issuer = issuer;
    this.#client = client;
  }

  async get(): Promise<Credentials> {
    const [held, now] = [this.#held, Date.now()];
    if (!held || now >= held.expiresAt) return this.#refresh();
    if (now >= held.refreshAt) {
      this.#held = { ...held, refreshAt: now + REST_AFTER_FAILURE_MS };
      this.#refresh().catch(() => {});
    }
    return held;
  }

  /** Drops credentials that the store has refused before their expiry. */
  forget(): void {
    this.#held = undefined;
  }

  #refresh(): Promise<Issued> {
    this.#refreshing ??= issue(this.#issuer, this.#client)
      .then(
        (issued) => (this.#held = issued),
        (cause) => {
          // A proxy's refusal already names its cause.
          if (cause instanceof Outage) throw cause;
          // The system's messages hold paths and addresses, and a parser's may quote a secret.
          const reason = cause instanceof SyntaxError ? 'not JSON' : (cause.code ?? messageOf(cause));
          const detail = `The ${this.#issuer.kind} credentials for the bucket could not be had (${reason}).`;
          throw new Outage('source_failed', detail, {
            retryAfterMs: cause instanceof Refused ? undefined : 0,
          });
        },
      )
      .finally(() => {
        this.#refreshing = undefined;
      });
    return this.#refreshing;
  }
}
