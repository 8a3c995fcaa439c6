import { ATTENTION_SIDE, mostStriking } from '../sharp/attention.ts';
import type { Frame } from './decode.ts';
import type { Limits } from './limits.ts';
import { makePlan } from './plan/plan.ts';
import { resampleFrame } from './resample.ts';
import type { Job } from './stage.ts';

/** `position=attention` is planned as centred. Given pixels, this plans again around what stands out in them. */
export async function withSmartCrop(job: Job, frame: Frame, limits: Limits): Promise<Job> {
  const { options, source, plan } = job;
  if (options.position !== 'attention' || options.fit !== 'cover' || plan.projection) return job;
  const { axes } = makePlan({ ...options, fit: 'fill' }, source, limits);
  const square = { x: { ...axes.x, size: ATTENTION_SIDE }, y: { ...axes.y, size: ATTENTION_SIDE } };
  const position = await mostStriking(await resampleFrame(job, frame, square, 'uint8'));
  // The pixels are decoded already, so that part of the plan stands.
  return { ...job, plan: { ...makePlan({ ...options, position }, source, limits), decoding: plan.decoding } };
}
