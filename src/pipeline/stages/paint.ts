import { type Dot, isIndexed, paint } from '../../operations/paint.ts';
import type { Stage } from '../stage.ts';

/** Of two dots on one pixel the later wins, whichever stage is its own. */
const lastOnEach = (dots: readonly Dot[] = []): Dot[] => [
  ...new Map(dots.map((dot) => [`${dot.x},${dot.y}`, dot])).values(),
];

const painting =
  (indexed: boolean): Stage =>
  ({ options }) => {
    const dots = lastOnEach(options.paint).filter((dot) => isIndexed(dot) === indexed);
    return dots.length > 0 ? (frame) => paint(frame, dots) : undefined;
  };

export const [paintColoursStage, paintIndicesStage] = [painting(false), painting(true)];
