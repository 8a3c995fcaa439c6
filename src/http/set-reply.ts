import { randomUUID } from 'node:crypto';
import type { FastifyReply } from 'fastify';
import type { Timings } from '../base/stopwatch.ts';
import { zipPieces } from '../containers/zip.ts';
import { MANIFEST } from '../options/groups/variants.ts';
import { allWarningsOf } from '../pipeline/result.ts';
import type { MadeSet } from '../pipeline/variants/variant.ts';
import { type Disposition, dispositionOfArchive, serverTiming } from './image-reply.ts';

function manifestOf({ source, variants, thumbhash, blurhash, dominant }: MadeSet): string {
  const listed = variants.map((variant) => {
    const { name, file, mediaType, width, height, bytes, rawFormat } = variant;
    return {
      name,
      file,
      mediaType,
      width,
      height,
      bytes: bytes.length,
      warnings: allWarningsOf(variant),
      rawFormat,
    };
  });
  return JSON.stringify({ source, variants: listed, thumbhash, blurhash, dominant });
}

/** RFC 7578. Names need no escaping, since `checkVariantName` lets nothing through that a header would read. */
function formPieces(set: MadeSet, boundary: string): Uint8Array[] {
  const part = (name: string, headers: string, bytes: Uint8Array) => [
    Buffer.from(`--${boundary}\r\nContent-Disposition: form-data; name="${name}"${headers}\r\n\r\n`),
    bytes,
    Buffer.from('\r\n'),
  ];
  return [
    ...part(MANIFEST, '\r\nContent-Type: application/json', Buffer.from(manifestOf(set))),
    ...set.variants.flatMap(({ name, file, mediaType, bytes }) =>
      part(name, `; filename="${file}"\r\nContent-Type: ${mediaType}`, bytes),
    ),
    Buffer.from(`--${boundary}--\r\n`),
  ];
}

export function sendSet(
  reply: FastifyReply,
  set: MadeSet,
  earlier: Timings,
  form: Disposition & { readonly as?: string },
): FastifyReply {
  reply.header('X-Content-Type-Options', 'nosniff');
  reply.header('Server-Timing', serverTiming({ ...earlier, ...set.timings }));
  if (form.as !== 'zip') {
    const boundary = `truesize-${randomUUID()}`;
    return reply
      .type(`multipart/form-data; boundary=${boundary}`)
      .send(Buffer.concat(formPieces(set, boundary)));
  }
  const archive = zipPieces([
    { name: `${MANIFEST}.json`, bytes: Buffer.from(manifestOf(set)) },
    ...set.variants.map(({ file, bytes }) => ({ name: file, bytes })),
  ]);
  reply.header('Content-Disposition', dispositionOfArchive(form));
  return reply.type('application/zip').send(Buffer.concat(archive));
}
