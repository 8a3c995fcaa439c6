import type { FastifyRequest } from 'fastify';
import { messageOf, TruesizeError } from '../base/errors.ts';
import { type Content, isStored, loadContent } from '../base/stored-file.ts';
import { hasText } from '../bytes/byte-reader.ts';
import { findCodec } from '../codecs/registry.ts';
import type { Pairs } from '../options/parameter.ts';
import { pairsFromObject } from '../options/parse.ts';
import { type Allowance, collect, tooManyBytes } from '../sources/collect.ts';
import { isDataUrl } from '../sources/data.ts';
import type { Lease } from '../sources/intake.ts';
import { MOST_DATA_URL_BYTES, MOST_FIELD_BYTES, type Submission } from './body.ts';

/** Windows tools write text with a byte-order mark, and often as UTF-16. */
function textOf(bytes: Buffer): string {
  const encoding =
    bytes[0] === 0xff && bytes[1] === 0xfe
      ? 'utf-16le'
      : bytes[0] === 0xfe && bytes[1] === 0xff
        ? 'utf-16be'
        : 'utf-8';
  return new TextDecoder(encoding).decode(bytes).trim();
}

function jsonPairs(text: string): Pairs {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    // The parser quotes the text around the fault, which may be a URL with a password.
    throw new TruesizeError(
      'bad_request',
      `The body is not valid JSON: ${messageOf(error).replace(/, .*/s, '')}.`,
    );
  }
  if (typeof value === 'object' && value !== null && !Array.isArray(value))
    return pairsFromObject({ ...value });
  throw new TruesizeError(
    'bad_request',
    'A JSON body must be an object, such as {"url": "https://…", "width": 300}.',
  );
}

async function parametersIn(body: Content, type: string, lease?: Lease): Promise<Pairs | undefined> {
  const form = type === '' || type.includes('urlencoded') || type.startsWith('text/plain');
  if (!(form || type.includes('json'))) return undefined;
  const hasDataUrl = /^(\s*\{.*"|([\w-]+=.*&)?\w+=)?data(:|%3A)/is.test(
    loadContent(body, MOST_FIELD_BYTES).toString('latin1'),
  );
  if (hasDataUrl && body.length > MOST_DATA_URL_BYTES)
    throw tooManyBytes('body with a data: URL', MOST_DATA_URL_BYTES);
  if (body.length > MOST_FIELD_BYTES && !hasDataUrl) return undefined;
  // The image in a data: URL waits in memory.
  if (hasDataUrl && isStored(body)) await lease?.take(body.length);
  const bytes = loadContent(body);
  // Gzip data is taken for an image at once. No text starts like it, and inflating it would block the event loop.
  if (hasText(bytes, 0, '\x1f\x8b') || findCodec(bytes)) return undefined;
  const text = textOf(bytes);
  if (isDataUrl(text)) return [['url', text]];
  if (type.includes('json') || (form && text.startsWith('{'))) return jsonPairs(text);
  return form && /^([\w-]+&)*[\w-]+=\P{Cc}*$/u.test(text) ? [...new URLSearchParams(text)] : undefined;
}

/** The content type is mostly ignored, because curl calls every body a form, and an image is an image under any type. */
export async function readBareBody(
  request: FastifyRequest,
  allowance: Allowance,
  query: Pairs,
): Promise<Submission> {
  const declared = Number(request.headers['content-length']) || 0;
  if (declared > allowance.maxBytes) throw tooManyBytes('upload', allowance.maxBytes);
  const bytes = await collect(request.raw, 'upload', allowance, declared);
  if (bytes.length === 0) return { pairs: [] };
  const samples = query.some(([name, value]) => name.toLowerCase() === 'raw' && value !== '');
  const pairs = samples ? undefined : await parametersIn(bytes, request.declaredType, allowance.lease);
  return pairs ? { pairs } : { pairs: [], image: { bytes } };
}
