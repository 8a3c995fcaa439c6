import { invalidParameter, TruesizeError } from '../base/errors.ts';
import { Stopwatch } from '../base/stopwatch.ts';
import type { SOURCE_PARAMETERS } from '../options/groups/request.ts';
import type { Given } from '../options/parameter.ts';
import { parseParameters } from '../options/parse.ts';
import type { Input } from '../pipeline/open.ts';
import type { Extras } from '../pipeline/transform.ts';
import { parseSourceUrl } from '../sources/url.ts';
import type { Exchange } from './route.ts';
import { readSubmission } from './submission.ts';

export interface ImageRequest<P extends typeof SOURCE_PARAMETERS> {
  readonly given: Given<P>;
  readonly extras: Extras;
  /** Has timed the reading so far. */
  readonly watch: Stopwatch;
  /** The upload, or the source that a parameter names. Call it once the parameters are known to be right. */
  image(): Promise<Input>;
}

export async function readImageRequest<P extends typeof SOURCE_PARAMETERS>(
  { request, services, left }: Exchange,
  parameters: P,
): Promise<ImageRequest<P>> {
  services.pool.checkRoom();
  const watch = new Stopwatch();
  const submission = await watch.time('read', () =>
    readSubmission(request, services.config.TRUESIZE_MAX_BYTES),
  );
  const given = parseParameters(parameters, submission.pairs);

  async function image(): Promise<Input> {
    const { url } = given as Given<typeof SOURCE_PARAMETERS>;
    if (url && submission.image) throw invalidParameter('Give either an uploaded image or url, not both.');
    if (url) return watch.time('read', () => services.urls.fetch(parseSourceUrl(url), left));
    if (submission.image) return submission.image;
    throw new TruesizeError(
      'missing_image',
      'There is no image: send one as the body or as a file part, or give url.',
    );
  }
  return { given, extras: submission.extras ?? {}, watch, image };
}
