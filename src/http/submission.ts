import type { FastifyRequest } from 'fastify';
import { quote, TruesizeError } from '../base/errors.ts';
import type { Pairs } from '../options/parameter.ts';
import type { Allowance } from '../sources/collect.ts';
import { unlessStalled } from '../sources/intake.ts';
import { readBareBody } from './bare-body.ts';
import type { Submission } from './body.ts';
import { readMultipart } from './multipart.ts';

const uncovered = (what: string): TruesizeError =>
  new TruesizeError(
    'invalid_signature',
    `The signature covers only the URL, and not ${what}: that needs a bearer key.`,
  );

/** Any page that shows an image gives away its signed URL, so such a signature must not allow an upload. */
function checkSignedForUpload({ headers }: FastifyRequest, query: Pairs): void {
  const hasBody = Number(headers['content-length']) > 0 || headers['transfer-encoding'] !== undefined;
  const namesSource = query.some(([name, value]) => /^(url|path)$/i.test(name) && value !== '');
  if (hasBody && namesSource) throw uncovered('a body besides the source that it names');
}

/** The body may bring the image to work on, and nothing that decides the work. */
function checkSignedBody({ pairs, extras = {} }: Submission): void {
  const [name] = [...pairs.map(([field]) => field), ...Object.keys(extras)];
  if (name !== undefined) throw uncovered(`${quote(name)} in the body`);
}

/** The query's parameters, followed by the body's. */
export async function readSubmission(request: FastifyRequest, allowance: Allowance): Promise<Submission> {
  const query = request.pairs;
  if (request.method !== 'POST') return { pairs: query };
  const signed = request.access?.by === 'signature';
  if (signed) checkSignedForUpload(request, query);
  const reading = request.isMultipart()
    ? readMultipart(request, allowance)
    : readBareBody(request, allowance, query);
  const body = await unlessStalled(allowance.lease, reading);
  if (signed) checkSignedBody(body);
  return { ...body, pairs: [...query, ...body.pairs] };
}
