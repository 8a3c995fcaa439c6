import type { FastifyRequest, FastifyServerOptions } from 'fastify';
import type { Config } from '../config.ts';

/** A source's address can hold a password or a signed query, so only its host and path are logged. */
function withoutSecrets(address: string): string {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  return url ? `${url.protocol}//${url.host}${url.pathname}` : '(not a URL)';
}

function describeRequest({ method, url, ip }: FastifyRequest) {
  const [path, ...rest] = url.split('?');
  const query = [...new URLSearchParams(rest.join('?'))].map(([name, value]) => [
    name,
    value.includes('//') ? withoutSecrets(value) : value,
  ]);
  return { method, path, query: Object.fromEntries(query), remoteAddress: ip };
}

export const loggerFor = (config: Config): FastifyServerOptions['logger'] => ({
  level: config.TRUESIZE_LOG_LEVEL,
  serializers: { req: describeRequest },
});
