import { LAYOUTS } from '../../base/layout.ts';
import type { Plan } from './plan.ts';

function faceWarnings({ options, searched }: Plan): string[] {
  const { position, faceZoom } = options;
  if (position !== 'face') return faceZoom > 0 ? ['faceZoom does nothing without position=face.'] : [];
  if (!searched)
    return ['Faces are not looked for in a reprojected panorama, so position=face is its centre.'];
  return options.fit === 'cover' ? [] : ['position=face does nothing without fit=cover or ratio.'];
}

function depthWarnings({ options: { depth }, format, layout }: Plan): string[] {
  const most = LAYOUTS[layout].type === 'uint8' ? 8 : (format.writer.depths?.at(-1) ?? Infinity);
  return depth && depth > most
    ? [`depth=${depth} is more than this ${format.title} holds, so it has ${most} bits a sample.`]
    : [];
}

/** What a plan does not do as it was asked. */
export const warningsOf = (plan: Plan): string[] => [
  ...faceWarnings(plan),
  ...depthWarnings(plan),
  ...(plan.profile.warning ? [plan.profile.warning] : []),
  ...plan.steps.flatMap(({ warnings = [] }) => warnings),
];
