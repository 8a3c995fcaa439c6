import type { FastifyReply } from 'fastify';
import { invalidParameter, TruesizeError } from '../base/errors.ts';
import { acceptedBy } from '../delivery/accept.ts';
import type { Delivered } from '../delivery/delivery.ts';
import { isRequired } from '../delivery/etag.ts';
import { passedOn } from '../delivery/freshness.ts';
import { checkPresetsOnly, type Preset } from '../delivery/presets.ts';
import type { DeliveryRequest } from '../delivery/request.ts';
import type { SOURCE_PARAMETERS } from '../options/groups/request.ts';
import { type Options, resolveOptions } from '../options/options.ts';
import { CHANNEL_PARTS } from '../pipeline/source/extras.ts';
import type { TilePlace } from '../pipeline/tiles/pyramid.ts';
import { bytesOfDataUrl, dataSource, isDataUrl } from '../sources/data.ts';
import { type ReadContext, type Source, withSteadyFiles } from '../sources/source.ts';
import type { SentInput } from '../workers/inputs.ts';
import { type Disposition, sendImage, varyOnAccept, warn } from './image-reply.ts';
import type { ImageRequest } from './image-request.ts';
import { contextOf, type Exchange } from './route.ts';
import type { Prepared } from './services.ts';

/** For `codec=auto`, adds what the client accepts, and tells caches that it matters. */
export function negotiated({ request, reply }: Exchange, options: Options): Options {
  if (options.codec !== 'auto' && !options.accepted) return options;
  varyOnAccept(reply);
  return { ...options, accepted: options.accepted ?? acceptedBy(request.headers.accept) };
}

export const overlayOf = (
  { services }: Exchange,
  { overlay }: Pick<Preset, 'overlay'>,
): Source | undefined =>
  overlay
    ? isDataUrl(overlay)
      ? dataSource(bytesOfDataUrl(overlay))
      : services.sources.urlOrPath(overlay, 'overlay')
    : undefined;

const isMissing = (error: unknown): boolean => error instanceof TruesizeError && error.code === 'not_found';

async function deliverOrFallBack(
  exchange: Exchange,
  wanted: DeliveryRequest,
  ifNoneMatch?: string,
): Promise<Delivered> {
  const { delivery, fallback } = exchange.services;
  const context = contextOf(exchange);
  try {
    return await delivery.deliver(wanted, context, ifNoneMatch);
  } catch (error) {
    if (!fallback || wanted.place || !isMissing(error)) throw error;
    // If the fallback fails too, the first error stands: the overlay may be what is missing, or the parameters may suit
    // only the first image.
    const delivered = await delivery
      .deliver({ ...wanted, image: fallback }, context, ifNoneMatch)
      .catch((second) =>
        Promise.reject(isMissing(second) || second.code === 'invalid_parameter' ? error : second),
      );
    exchange.reply.header('X-Fallback-Image', 1);
    return { ...delivered, provisional: true };
  }
}

/** What a request asks of the origin or a URL, in the terms of our own parameters. */
export interface Order {
  readonly image: Source;
  readonly given: Preset & Disposition;
  readonly internal?: Partial<Options>;
  /** An overlay that takes the place of the one that `given` names. */
  readonly overlay?: Source;
  readonly place?: TilePlace;
  readonly warnings?: readonly string[];
}

/**
 * Parsing costs more than a cache hit, so the result is remembered for a GET. A URL that expires is parsed each time,
 * so that its time is checked.
 */
function prepare(exchange: Exchange, order: () => Order): Prepared {
  const { request, reply, services } = exchange;
  const key = request.method === 'POST' ? undefined : `${request.headers.accept}\n${request.url}`;
  const known = key ? services.prepared.get(key) : undefined;
  if (known) {
    if (known.wanted.options.accepted) varyOnAccept(reply);
    if (known.warning) reply.header('X-Warning', known.warning);
    return known;
  }
  const { image, given, internal, place, warnings, overlay = overlayOf(exchange, given) } = order();
  warn(reply, warnings);
  const options = negotiated(exchange, { ...resolveOptions(given), ...internal });
  const { filename, download, stem } = given;
  const prepared = {
    wanted: { image, overlay, options, place },
    disposition: { filename, download, stem, sourceName: image.name },
    warning: reply.getHeader('X-Warning')?.toString(),
  };
  if (key && request.access?.expires === undefined) services.prepared.set(key, prepared);
  return prepared;
}

/**
 * Answers with an image made from the origin or a URL: with an ETag, through the cache, and once for all who ask.
 * `order` must depend on nothing but the URL, `Accept` and the configuration. `cacheControl` applies where the sources'
 * own is not passed on.
 */
export async function sendFromSource(
  exchange: Exchange,
  order: () => Order,
  cacheControl = exchange.services.config.TRUESIZE_CACHE_CONTROL,
): Promise<FastifyReply> {
  const { request, reply, services } = exchange;
  const { wanted, disposition } = prepare(exchange, order);
  const conditional = request.method !== 'POST';
  const ifNoneMatch = conditional ? request.headers['if-none-match'] : undefined;
  const { etag, result, timings, checked, provisional } =
    services.delivery.peek(wanted, ifNoneMatch) ?? (await deliverOrFallBack(exchange, wanted, ifNoneMatch));
  request.caching = { usual: passedOn(checked, cacheControl), brief: provisional };
  if (conditional && !isRequired(etag, request.headers['if-match']))
    throw new TruesizeError(
      'precondition_failed',
      `The image's ETag is ${etag}, which If-Match does not list.`,
    );
  if (conditional) reply.header('etag', etag);
  return result ? sendImage(reply, result, timings, disposition) : reply.code(304).send();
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
    withImage,
  }: ImageRequest<typeof SOURCE_PARAMETERS> & { given: Preset },
): Promise<FastifyReply> {
  const { reply, services, left } = exchange;
  if (services.config.TRUESIZE_PRESETS_ONLY) checkPresetsOnly(true, Object.keys(extras));
  const options = negotiated(exchange, resolveOptions(given));
  const overlay = overlayOf(exchange, given);
  if (overlay && extras.overlay)
    throw invalidParameter('Give overlay either as a part or as a parameter, not both.');
  const fromChannels = !upload && !source && CHANNEL_PARTS.some((name) => extras[name]);
  async function render(image: SentInput | undefined, context: ReadContext) {
    const named = overlay && {
      overlay: await watch.time('read', () => services.originals.load(overlay, context)),
    };
    services.metrics.stages.observe({ stage: 'read' }, watch.timings.read / 1000);
    const picture = await services.renderer.transform(image, { ...extras, ...named }, options, left);
    return { picture, sourceName: image?.name };
  }
  const { picture, sourceName } = await (fromChannels
    ? withSteadyFiles(contextOf(exchange), (context) => render(undefined, context))
    : withImage(render));
  return sendImage(reply, picture, watch.timings, { ...given, sourceName });
}
