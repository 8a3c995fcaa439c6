import type { MultipartFile, MultipartValue } from '@fastify/multipart';
import type { FastifyRequest } from 'fastify';
import { messageOf, quote, TruesizeError } from '../base/errors.ts';
import { CHANNEL_PARTS, EXTRA_INPUTS } from '../pipeline/source/extras.ts';
import { type Allowance, collect, tooManyBytes } from '../sources/collect.ts';
import { isDataUrl } from '../sources/data.ts';
import type { SentInput } from '../workers/inputs.ts';
import { MOST_DATA_URL_BYTES, MOST_FIELD_BYTES, type Submission } from './body.ts';

const MOST_PARTS = 128;
const MOST_FORM_TEXT = 4 * MOST_FIELD_BYTES;

/** `overlay` is not listed, because it is also a parameter. */
const FILE_PARTS = ['file', ...CHANNEL_PARTS];

/** An image sent without a file name would otherwise be decoded as text, and ruined. */
const isPartAFile = (name?: string, type?: string, fileName?: string): boolean =>
  fileName !== undefined ||
  FILE_PARTS.includes(name?.toLowerCase() ?? '') ||
  /^(image\/|application\/(octet-stream|pdf))/.test(type ?? '');

function fieldPair({ fieldname = '', value, valueTruncated }: MultipartValue): [string, string] {
  const text = String(value);
  const most = isDataUrl(text) ? MOST_DATA_URL_BYTES : MOST_FIELD_BYTES;
  if (valueTruncated || text.length > most) throw tooManyBytes(`field ${quote(fieldname)}`, most);
  return [fieldname, text];
}

async function readParts(request: FastifyRequest, { maxBytes, lease }: Allowance): Promise<Submission> {
  const pairs: [string, string][] = [];
  const files = new Map<string, SentInput>();
  let room = maxBytes;

  async function readFile({ fieldname = '', filename, file }: MultipartFile): Promise<void> {
    const expected = files.size === 0 ? Number(request.headers['content-length']) : 0;
    const bytes = await collect(file, 'upload', { maxBytes: room, lease }, expected).catch((error) => {
      throw error.code === 'too_many_bytes' ? tooManyBytes('upload', maxBytes) : error;
    });
    // A form whose file input was left empty sends a part with no bytes.
    if (bytes.length === 0) return;
    const role = EXTRA_INPUTS.find((name) => name === fieldname.toLowerCase()) ?? 'image';
    if (files.has(role))
      throw new TruesizeError('bad_request', `The form has more than one ${role} part: send one at a time.`);
    files.set(role, { bytes, name: filename });
    room -= bytes.length;
  }

  const limits = { parts: MOST_PARTS, fieldSize: MOST_DATA_URL_BYTES, fileSize: Infinity };
  for await (const part of request.parts({ limits, isPartAFile })) {
    if (part.type === 'file') await readFile(part);
    else pairs.push(fieldPair(part));
    const texts = pairs.flat();
    const most = MOST_FORM_TEXT + (texts.some(isDataUrl) ? MOST_DATA_URL_BYTES : 0);
    if (texts.reduce((sum, text) => sum + text.length, 0) > most)
      throw tooManyBytes('text of the form', most);
  }
  const { image, ...extras } = Object.fromEntries(files);
  return { pairs, image, extras };
}

/** Reads to the end before anything is decided, since fields may follow the file. The byte limit is for all files together. */
export const readMultipart = (request: FastifyRequest, allowance: Allowance): Promise<Submission> =>
  readParts(request, allowance).catch((error) => {
    if (error instanceof TruesizeError) throw error;
    if (error.code === 'FST_PARTS_LIMIT')
      throw new TruesizeError('too_many_bytes', `The form has more than ${MOST_PARTS} parts.`);
    throw new TruesizeError('bad_request', `The multipart body is malformed: ${messageOf(error)}.`);
  });
