import type { Timings } from '../base/stopwatch.ts';
import type { Options } from '../options/options.ts';
import type { KeepingRequest } from '../pipeline/keeping.ts';
import type { Limits } from '../pipeline/limits.ts';
import type { EncodedImage } from '../pipeline/result.ts';
import type { TilePlace } from '../pipeline/tiles/pyramid.ts';
import { cubeOptionsOf } from '../pipeline/tiles/tile.ts';
import type { SetRequest } from '../pipeline/variants/make-set.ts';
import type { MadeSet } from '../pipeline/variants/variant.ts';
import { contentsOf, type Sent, type SentExtras, type SentInput } from '../workers/inputs.ts';
import type { WorkerPool } from '../workers/pool.ts';
import { looksDear } from './image-check.ts';
import type { Original } from './originals.ts';
import type { DeliveryRequest } from './request.ts';
import { sourcesOf } from './request.ts';
import type { Version } from './versions.ts';

export interface RendererSettings {
  readonly pool: WorkerPool;
  readonly limits: Limits;
  onTimings(timings: Timings): void;
}

const cubeKeyOf = ({ image, options }: DeliveryRequest, { digest }: Version): string =>
  JSON.stringify([digest, image.name, cubeOptionsOf(options)]);

/** Turns requests into jobs for the workers. It alone knows that the pool keeps spheres' cubes and dear sources. */
export class Renderer {
  readonly #settings: RendererSettings;

  constructor(settings: RendererSettings) {
    this.#settings = settings;
  }

  /** The inputs' bytes move to the worker, and may be gone afterwards. */
  async transform(
    image: SentInput | undefined,
    extras: SentExtras,
    options: Options,
    signal: AbortSignal,
  ): Promise<EncodedImage> {
    const { pool, limits, onTimings } = this.#settings;
    const move = [image, ...Object.values(extras)].flatMap((input) => (input ? [input.bytes] : []));
    const picture = await pool.run('transform', { image, extras, options, limits }, { signal, move });
    onTimings(picture.timings);
    return picture;
  }

  /** The inputs' bytes move to the worker. */
  async makeSet(request: Sent<Omit<SetRequest, 'limits'>>, signal: AbortSignal): Promise<MadeSet> {
    const { pool, limits, onTimings } = this.#settings;
    const set = await pool.run('variants', { ...request, limits }, { signal, move: contentsOf(request) });
    onTimings(set.timings);
    return set;
  }

  /** Whether the request can be rendered without the image's bytes, because the cube of this version is kept. */
  hasCubeFor(request: DeliveryRequest, version: Version): boolean {
    return request.place !== undefined && this.#settings.pool.keeps(cubeKeyOf(request, version));
  }

  /** Gives undefined if the bytes were left out and the cube has been dropped in the meantime. */
  render(
    request: DeliveryRequest,
    originals: readonly Original[],
    signal: AbortSignal,
  ): Promise<EncodedImage | undefined> {
    const [image, overlay] = sourcesOf(request).map(({ name }, i) => {
      const { bytes } = originals[i];
      return bytes && { name, bytes };
    });
    const { place, options } = request;
    const [{ version }] = originals;
    const extras = overlay ? { overlay } : {};
    if (place) return this.#cutTile(cubeKeyOf(request, version), place, options, image, signal);
    if (!image || options.raw || !looksDear(image)) return this.transform(image, extras, options, signal);
    const key = JSON.stringify(['page', version.digest, options.page]);
    return this.#transformKeeping({ key, image, extras, options, limits: this.#settings.limits }, signal);
  }

  async #transformKeeping(request: Sent<KeepingRequest>, signal: AbortSignal): Promise<EncodedImage> {
    const { pool, onTimings } = this.#settings;
    const { key } = request;
    const result = await pool.run('transformKeeping', request, { signal, keeps: { key, request } });
    if ('otherPart' in result)
      return this.#transformKeeping({ ...request, key: `${key} ${result.otherPart}` }, signal);
    onTimings(result.timings);
    return result;
  }

  async #cutTile(
    key: string,
    place: TilePlace,
    options: Options,
    image: SentInput | undefined,
    signal: AbortSignal,
  ) {
    const { pool, limits, onTimings } = this.#settings;
    const withoutImage = { key, place, options, limits };
    const picture = await pool.run(
      'tile',
      { ...withoutImage, image },
      { signal, keeps: { key, request: withoutImage } },
    );
    if (picture) onTimings(picture.timings);
    return picture;
  }
}
