import { types } from 'node:util';
import { bytesOf } from '../base/raster.ts';
import { ANALYSIS_PARAMETERS, DESCRIPTION_PARAMETERS } from '../options/groups/analysis.ts';
import { PICTURE_PARAMETERS } from '../options/groups/picture.ts';
import { resolveOptions } from '../options/options.ts';
import { type ParameterObject, pairsFromObject, parseParameters, warningsFor } from '../options/parse.ts';
import type { Analysis } from '../pipeline/analyse.ts';
import type { Description } from '../pipeline/describe.ts';
import type { EncodedImage } from '../pipeline/result.ts';
import type { ExtraName, Extras } from '../pipeline/source/extras.ts';
import type { Input } from '../pipeline/source/open.ts';
import { type ImageInput, readImageInput } from './input.ts';
import type { Checked, ParametersFor } from './parameters.ts';
import { localPool } from './pool.ts';

export type TransformParameters = ParametersFor<typeof PICTURE_PARAMETERS>;
export type MetadataParameters = ParametersFor<typeof DESCRIPTION_PARAMETERS>;
export type AnalysisParameters = ParametersFor<typeof ANALYSIS_PARAMETERS>;

export interface JobSettings {
  /** The file's name, which only decides between formats that have no signature. */
  readonly name?: string;
  readonly signal?: AbortSignal;
}

export interface TransformSettings extends JobSettings {
  /** Second images: an `overlay`, or `red`, `green`, `blue` and `alpha` channels. */
  readonly extras?: Partial<Record<ExtraName, Input | ImageInput>>;
}

export interface Transformed extends Omit<EncodedImage, 'dependsOnHost' | 'untouched'> {
  readonly bytes: Buffer;
  /** Notes on parameters that are unlikely to do what was meant, and on what could not be drawn. */
  readonly warnings: readonly string[];
}

/** Editors complete the first signature. The second accepts records, and objects whose types have been widened. */
interface Job<Known, Settings, Result> {
  (file: ImageInput, parameters?: Known, settings?: Settings): Promise<Result>;
  <const Given extends ParameterObject>(
    file: ImageInput,
    parameters: (Given & Checked<Given, Known>) | undefined,
    settings?: Settings,
  ): Promise<Result>;
}

async function imageOf(file: ImageInput, { name, signal }: JobSettings): Promise<Input> {
  const input = await readImageInput(file, signal);
  return { bytes: input.bytes, name: name ?? input.name };
}

async function extrasOf({ extras, signal }: TransformSettings): Promise<Extras> {
  const read = Object.entries(extras ?? {}).map(async ([name, extra]) => [
    name,
    !extra || types.isUint8Array((extra as Input).bytes)
      ? extra
      : await readImageInput(extra as ImageInput, signal),
  ]);
  return Object.fromEntries(await Promise.all(read));
}

/**
 * Resizes and converts an image file, with the parameters of `/resize`. The work runs in worker processes, which
 * start on first use and do not keep the program alive. Failures are `TruesizeError`s.
 */
export const transform: Job<TransformParameters, TransformSettings, Transformed> = async (
  file: ImageInput,
  parameters: object = {},
  settings: TransformSettings = {},
) => {
  const image = await imageOf(file, settings);
  const pairs = pairsFromObject({ ...parameters });
  const options = resolveOptions(parseParameters(PICTURE_PARAMETERS, pairs));
  const { pool, limits } = localPool();
  const { signal } = settings;
  const extras = await extrasOf(settings);
  const { dependsOnHost: _, ...picture } = await pool.run(
    'transform',
    { image, extras, options, limits },
    { signal },
  );
  const warnings = [...warningsFor(PICTURE_PARAMETERS, pairs), ...(picture.warnings ?? [])];
  return { ...picture, bytes: bytesOf(picture.bytes), warnings };
};

/** An image's size, format and tags, as `/metadata` gives them. */
export const metadata: Job<MetadataParameters, JobSettings, Description> = async (
  file: ImageInput,
  parameters: object = {},
  settings: JobSettings = {},
) => {
  const given = parseParameters(DESCRIPTION_PARAMETERS, pairsFromObject({ ...parameters }));
  return localPool().pool.run(
    'describe',
    { image: await imageOf(file, settings), ...given },
    { signal: settings.signal },
  );
};

/** Measures an image's pixels, as `/analysis` does. */
export const analyse: Job<AnalysisParameters, JobSettings, Analysis> = async (
  file: ImageInput,
  parameters: object = {},
  settings: JobSettings = {},
) => {
  const { at: points, ...opening } = parseParameters(ANALYSIS_PARAMETERS, pairsFromObject({ ...parameters }));
  const { pool, limits } = localPool();
  return pool.run(
    'analyse',
    { image: await imageOf(file, settings), points, ...opening, limits },
    { signal: settings.signal },
  );
};
