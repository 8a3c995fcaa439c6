export { buildApp } from './app.ts';
export { type ErrorCode, TruesizeError } from './base/errors.ts';
export type { Channels, Samples, SampleType } from './base/raster.ts';
export type { StridedRaster } from './base/rows.ts';
export { type SignSettings, signUrl } from './delivery/signature.ts';
export type { ImageInput } from './library/input.ts';
export {
  type AnalysisParameters,
  analyse,
  type JobSettings,
  type MetadataParameters,
  metadata,
  type Transformed,
  type TransformParameters,
  type TransformSettings,
  transform,
  type VariantSet,
  type VariantsParameters,
  variants,
} from './library/jobs.ts';
export {
  type AnyTarget,
  type Pixels,
  type ResampleOptions,
  type ResampleTarget,
  resample,
} from './library/resample.ts';
export type { ParameterObject } from './options/parse.ts';
export type { Analysis } from './pipeline/analyse.ts';
export type { Description } from './pipeline/describe.ts';
export type { Edge } from './resample/edges.ts';
export type { Kernel } from './resample/kernel.ts';
export type { KernelName } from './resample/kernels.ts';
