import type { Options } from '../../options/options.ts';
import { checkOutputPixels, checkPixels, type Limits } from '../limits.ts';
import { storedAxes } from './axes.ts';
import { type Content, planContent } from './content.ts';
import { type Decoding, planDecoding } from './decoding.ts';
import { type GeometryPlan, planGeometry } from './geometry.ts';
import { type OutputPlan, planOutput } from './output.ts';
import type { SourceFacts } from './source.ts';

/** What a job will do. */
export interface Work extends GeometryPlan, OutputPlan {
  readonly content: Content;
  readonly decoding: Decoding;
}

/** Each step decides from the results before it, and every size is held to the limits as soon as it is known. */
export function planWork(options: Options, source: SourceFacts, limits: Limits): Work {
  const { header } = source;
  if (!header.scalable) checkPixels('image', header, header.animation ? header.frames : 1, limits);

  const placing = planGeometry(options, source);
  const { geometry, axes } = placing;
  checkOutputPixels('output', geometry.output, 1, limits);

  const content = planContent(options, source, placing);

  const output = planOutput(options, source, geometry, content);
  if (output.animation) checkOutputPixels('output', geometry.output, header.frames, limits);

  // A copy that is reprojected at full size is the decoded frame itself.
  const isCopied = placing.projection && axes.x.size === axes.x.length;
  const decoding = planDecoding(
    options,
    isCopied ? { ...source, streams: undefined } : source,
    storedAxes(axes, geometry.orientation),
    output,
    limits,
  );
  if (decoding.size) checkPixels('drawn page', decoding.size, 1, limits);

  return { ...placing, content, decoding, ...output };
}
