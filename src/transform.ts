import { types } from 'node:util';
import { TruesizeError } from './base/errors.ts';
import { bytesOf } from './base/raster.ts';
import { limitsOf, loadWorkConfig, poolSettingsOf } from './config.ts';
import { PICTURE_PARAMETERS } from './options/groups/picture.ts';
import { resolveOptions } from './options/options.ts';
import { type ParameterObject, pairsFromObject, parseParameters } from './options/parse.ts';
import type { Extras } from './pipeline/extras.ts';
import type { EncodedImage } from './pipeline/transform.ts';
import { WorkerPool } from './workers/pool.ts';

export interface TransformSettings {
  /** The file's name, which only decides between formats that have no signature. */
  readonly name?: string;
  /** Second images: an `overlay`, or `red`, `green`, `blue` and `alpha` channels. */
  readonly extras?: Extras;
  readonly signal?: AbortSignal;
}

export interface Transformed extends Omit<EncodedImage, 'dependsOnHost'> {
  readonly bytes: Buffer;
}

let shared: { pool: WorkerPool; limits: ReturnType<typeof limitsOf> } | undefined;

/** A program's own calls queue without limit. */
export function localPool(): NonNullable<typeof shared> {
  if (shared) return shared;
  const config = loadWorkConfig(process.env);
  shared = { pool: new WorkerPool({ ...poolSettingsOf(config), queue: Infinity }), limits: limitsOf(config) };
  return shared;
}

/**
 * Resizes and converts an image file, with the parameters of `/resize`. The work runs in worker processes, which
 * start on first use and do not keep the program alive. Failures are `TruesizeError`s.
 */
export async function transform(
  file: Uint8Array | ArrayBuffer,
  parameters: ParameterObject = {},
  { name, extras, signal }: TransformSettings = {},
): Promise<Transformed> {
  const bytes = types.isAnyArrayBuffer(file) ? new Uint8Array(file) : file;
  if (!types.isUint8Array(bytes)) {
    throw new TruesizeError(
      'missing_image',
      "The image must be a file's bytes: a Buffer, Uint8Array or ArrayBuffer.",
    );
  }
  const options = resolveOptions(parseParameters(PICTURE_PARAMETERS, pairsFromObject(parameters)));
  const { pool, limits } = localPool();
  const { dependsOnHost: _, ...picture } = await pool.run(
    'transform',
    { image: { bytes, name }, extras, options, limits },
    { signal },
  );
  return { ...picture, bytes: bytesOf(picture.bytes) };
}
