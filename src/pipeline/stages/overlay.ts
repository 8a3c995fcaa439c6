import { overlay } from '../../operations/overlay.ts';
import type { Stage } from '../stage.ts';

export const overlayStage: Stage = ({ options: { overlayAt, overlayOpacity }, plan, overlay: top }) => {
  if (!top) return undefined;
  const { width, height } = plan.geometry.output;
  const { anchor, offset } = overlayAt;
  const corner = offset ?? {
    x: Math.floor((width - top.width) * anchor.x),
    y: Math.floor((height - top.height) * anchor.y),
  };
  return (frame) => overlay(frame, top, { ...corner, opacity: overlayOpacity });
};
