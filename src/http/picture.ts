import type { FastifyReply } from 'fastify';
import { invalidParameter, TruesizeError } from '../base/errors.ts';
import { acceptedBy } from '../delivery/accept.ts';
import { isRequired } from '../delivery/etag.ts';
import { checkPresetsOnly, type Preset } from '../delivery/presets.ts';
import type { SOURCE_PARAMETERS } from '../options/groups/request.ts';
import { type DialectOptions, type Options, resolveOptions } from '../options/options.ts';
import { CHANNEL_PARTS } from '../pipeline/extras.ts';
import { load, type Source } from '../sources/source.ts';
import { type Disposition, sendImage, varyOnAccept } from './image-reply.ts';
import type { ImageRequest } from './image-request.ts';
import type { Exchange } from './route.ts';

/** For `codec=auto`, adds what the client accepts, and tells caches that it matters. */
export function negotiated({ request, reply }: Exchange, options: Options): Options {
  if (options.codec !== 'auto') return options;
  varyOnAccept(reply);
  return { ...options, accepted: acceptedBy(request.headers.accept) };
}

const overlayOf = ({ services }: Exchange, { overlay }: Preset): Source | undefined =>
  overlay ? services.sources.urlOrPath(overlay, 'overlay') : undefined;

/** Answers with an image made from the origin or a URL: with an ETag, through the cache, and once for all who ask. */
export async function sendFromSource(
  exchange: Exchange,
  image: Source,
  given: Preset & Disposition,
  internal?: DialectOptions,
): Promise<FastifyReply> {
  const { request, reply, services, left } = exchange;
  const options = negotiated(exchange, { ...resolveOptions(given), ...internal });
  const conditional = request.method !== 'POST';
  const ifNoneMatch = conditional ? request.headers['if-none-match'] : undefined;
  const wanted = { image, overlay: overlayOf(exchange, given), options, ifNoneMatch };
  const { etag, result, timings } = await services.delivery.deliver(wanted, left);
  if (conditional && !isRequired(etag, request.headers['if-match']))
    throw new TruesizeError(
      'precondition_failed',
      `The image's ETag is ${etag}, which If-Match does not list.`,
    );
  if (conditional) reply.header('etag', etag);
  if (!result) return reply.code(304).send();
  return sendImage(reply, result, timings, {
    ...given,
    sourceName: image.name,
  });
}

/** Answers with an image made from anything uploaded, which nobody else can ask for and so is not kept. */
export async function sendFromUpload(
  exchange: Exchange,
  {
    given,
    upload,
    source,
    extras,
    watch,
    image: read,
  }: ImageRequest<typeof SOURCE_PARAMETERS> & { given: Preset },
): Promise<FastifyReply> {
  const { request, reply, services, left } = exchange;
  if (services.config.TRUESIZE_PRESETS_ONLY) checkPresetsOnly(true, Object.keys(extras));
  const options = negotiated(exchange, resolveOptions(given));
  const overlay = overlayOf(exchange, given);
  if (overlay && extras.overlay)
    throw invalidParameter('Give overlay either as a part or as a parameter, not both.');
  const fromChannels = !upload && !source && CHANNEL_PARTS.some((name) => extras[name]);
  const image = fromChannels ? undefined : await read();
  const all = overlay
    ? {
        ...extras,
        overlay: await watch.time('read', () => load(overlay, { signal: left, lease: request.lease })),
      }
    : extras;
  services.metrics.stages.observe({ stage: 'read' }, watch.timings.read / 1000);
  const picture = await services.delivery.render(image, all, options, left);
  return sendImage(reply, picture, watch.timings, { ...given, sourceName: image?.name });
}
