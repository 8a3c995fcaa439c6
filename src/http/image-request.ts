import { invalidParameter, TruesizeError } from '../base/errors.ts';
import { Stopwatch } from '../base/stopwatch.ts';
import type { SOURCE_PARAMETERS } from '../options/groups/request.ts';
import type { Given } from '../options/parameter.ts';
import { bytesOfDataUrl, isDataUrl } from '../sources/data.ts';
import { asSamples, type ReadContext, type Source, withSteadyFiles } from '../sources/source.ts';
import type { SentExtras, SentInput } from '../workers/inputs.ts';
import { checkBeyondPresets } from './access.ts';
import { MOST_FIELD_BYTES } from './body.ts';
import { whenOver } from './outbox.ts';
import { checkExpiry, readParameters } from './parameters.ts';
import { contextOf, type Exchange } from './route.ts';
import { readSubmission } from './submission.ts';

export interface ImageRequest<P extends typeof SOURCE_PARAMETERS> {
  readonly given: Given<P>;
  /** At most one of these two is present. */
  readonly upload?: SentInput;
  readonly source?: Source;
  readonly extras: SentExtras;
  /** Has timed the reading so far. */
  readonly watch: Stopwatch;
  /**
   * Gives `use` the upload or the source's bytes, and the context for reading any further source. Call it once the
   * parameters are known to be right. `use` is called again if a file changes before a worker has read it.
   */
  withImage<T>(use: (image: SentInput, context: ReadContext) => Promise<T>): Promise<T>;
}

/** A `data:` URL is an upload in all but form. */
function imageOf(
  { services }: Exchange,
  { url, path }: Given<typeof SOURCE_PARAMETERS>,
  upload?: SentInput,
): { upload?: SentInput; source?: Source } {
  const [first, second] = [upload && 'an uploaded image', url && 'url', path && 'path'].filter(Boolean);
  if (second) throw invalidParameter(`Give either ${first} or ${second}, not both.`);
  if (url)
    return isDataUrl(url)
      ? { upload: { bytes: bytesOfDataUrl(url) } }
      : { source: services.sources.url(url) };
  return path ? { source: services.sources.path(path) } : { upload };
}

export async function readImageRequest<P extends typeof SOURCE_PARAMETERS>(
  exchange: Exchange,
  parameters: P,
): Promise<ImageRequest<P>> {
  const { route, request, reply, services } = exchange;
  if (route.gives !== 'image' && !route.givesSet) checkBeyondPresets(request, services.config, route.path);
  const checkUpload = () => checkBeyondPresets(request, services.config, 'an upload');
  if (request.method === 'POST') {
    if (Number(request.headers['content-length']) > MOST_FIELD_BYTES) checkUpload();
    checkExpiry(exchange);
    services.pool.checkRoom();
  }
  const lease = services.lease();
  // Given back as the reply starts, however slowly that is read, or when the client leaves.
  request.lease = lease;
  whenOver(reply.raw, lease.release);
  const watch = new Stopwatch();
  const {
    pairs,
    image: sent,
    extras = {},
  } = await watch.time('read', () => readSubmission(request, { maxBytes: services.shares.fileBytes, lease }));
  if (sent) checkUpload();
  const given = readParameters(exchange, parameters, pairs);
  const { upload, source } = imageOf(exchange, given as Given<typeof SOURCE_PARAMETERS>, sent);
  if (upload) checkUpload();

  async function image(context: ReadContext): Promise<SentInput> {
    if (upload) return upload;
    if (!source) {
      const detail = 'There is no image: send one as the body or as a file part, or give url or path.';
      throw new TruesizeError('missing_image', detail);
    }
    services.pool.checkRoom();
    const named = 'raw' in given && given.raw ? asSamples(source) : source;
    return watch.time('read', () => services.originals.load(named, context));
  }
  const withImage: ImageRequest<P>['withImage'] = (use) =>
    withSteadyFiles(contextOf(exchange), async (context) => use(await image(context), context));
  return { given, upload, source, extras, watch, withImage };
}
