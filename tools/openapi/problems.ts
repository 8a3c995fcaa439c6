import { STATUS_CODES } from 'node:http';
import { PROBLEM_TYPE, PROBLEMS } from '../../src/http/problem.ts';
import { REQUEST_ID } from '../../src/http/tracing.ts';
import { header, ref } from './reference.ts';

export const PROBLEM_SCHEMA = {
  type: 'object',
  description: 'An error, as RFC 9457 describes.',
  required: ['type', 'title', 'status', 'code', 'detail'],
  properties: {
    type: { type: 'string' },
    title: { type: 'string' },
    status: { type: 'integer' },
    code: { type: 'string', description: 'Stable, for programs.', enum: Object.keys(PROBLEMS) },
    detail: { type: 'string', description: 'The cause and the accepted values, for people.' },
  },
};

export const STATUSES = [...new Set(Object.values(PROBLEMS).map(({ status }) => status))];

export const responseName = (status: number): string => `${STATUS_CODES[status]}`.replaceAll(' ', '');

const HEADERS: Record<number, object> = {
  401: { 'WWW-Authenticate': header('Always `Bearer`.') },
  405: { Allow: header('The methods that the route takes.') },
  503: { 'Retry-After': header('Seconds to wait, when the queue is full.', 'integer') },
};

export function problemResponses(): Record<string, object> {
  const entries = STATUSES.map((status) => {
    const codes = Object.entries(PROBLEMS).filter(([, problem]) => problem.status === status);
    const description = codes.map(([code, { when }]) => `- \`${code}\`: ${when}`).join('\n');
    const content = { [PROBLEM_TYPE]: { schema: ref('schemas', 'Problem') } };
    const headers = {
      'Cache-Control': header('Always `no-store`.'),
      'X-Content-Type-Options': ref('headers', 'X-Content-Type-Options'),
      [REQUEST_ID]: ref('headers', REQUEST_ID),
      ...HEADERS[status],
    };
    return [responseName(status), { description, headers, content }];
  });
  return Object.fromEntries(entries);
}
