import type { Plan } from './plan.ts';

function faceWarnings({ options, searched }: Plan): string[] {
  const { position, faceZoom } = options;
  if (position !== 'face') return faceZoom > 0 ? ['faceZoom does nothing without position=face.'] : [];
  if (!searched)
    return ['Faces are not looked for in a reprojected panorama, so position=face is its centre.'];
  return options.fit === 'cover' ? [] : ['position=face does nothing without fit=cover or ratio.'];
}

/** What a plan does not do as it was asked. */
export const warningsOf = (plan: Plan): string[] => [
  ...faceWarnings(plan),
  ...plan.steps.flatMap(({ warnings = [] }) => warnings),
];
