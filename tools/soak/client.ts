import { request } from 'undici';
import { type Server, startTruesize } from '../bench/servers.ts';

/** A row that is only for comparison neither passes nor fails. */
export type Finding = readonly [situation: string, outcome: string, passed?: boolean];

export interface Answer {
  /** 0 where the connection failed. */
  readonly status: number;
  /** Of a problem, or of the connection's failure. */
  readonly code?: string;
  readonly retryAfter: boolean;
  readonly bytes: Buffer;
  readonly milliseconds: number;
}

export async function ask(
  { url }: Server,
  path: string,
  body?: Buffer,
  settings: { signal?: AbortSignal; headers?: Record<string, string> } = {},
): Promise<Answer> {
  const start = performance.now();
  const outcome = await request(url + path, { method: body ? 'POST' : 'GET', body, ...settings })
    .then(async ({ statusCode: status, headers, body }) => {
      const bytes = Buffer.from(await body.arrayBuffer());
      const code = status >= 400 ? JSON.parse(bytes.toString()).code : undefined;
      return { status, code, bytes, retryAfter: 'retry-after' in headers };
    })
    .catch(({ code }) => ({ status: 0, code: String(code), bytes: Buffer.of(), retryAfter: false }));
  return { ...outcome, milliseconds: performance.now() - start };
}

/** The service believes that its container has this limit, and divides it as it would there. */
export const inContainer = (mebibytes: number): NodeJS.ProcessEnv => ({
  NODE_OPTIONS: `--import=data:text/javascript,process.constrainedMemory=()=>${mebibytes * 2 ** 20}`,
});

/** The service never outlives its use. */
export async function withService<T>(
  environment: NodeJS.ProcessEnv,
  use: (server: Server) => Promise<T>,
): Promise<T> {
  const server = await startTruesize({ TRUESIZE_WORKERS: '2', ...environment });
  try {
    return await use(server);
  } finally {
    await server.stop('SIGKILL');
  }
}

export const times = <T>(count: number, make: (index: number) => Promise<T>): Promise<T[]> =>
  Promise.all(Array.from({ length: count }, (_, index) => make(index)));

export const percentile = (values: readonly number[], share: number): number =>
  values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))];

/** Such as "12 images, 3 `queue_full`". */
export function tally(answers: readonly Answer[]): string {
  const names = answers.map(({ code }) => (code ? `\`${code}\`` : 'served'));
  return [...new Set(names)]
    .map((name) => `${names.filter((other) => other === name).length} ${name}`)
    .join(', ');
}

export const servedOrDeferred = ({ status, retryAfter }: Answer): boolean =>
  status === 200 || (status === 503 && retryAfter);
