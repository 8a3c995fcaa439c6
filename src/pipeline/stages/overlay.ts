import { overlay } from '../../operations/overlay.ts';
import type { Stage } from '../stage.ts';

export const overlayStage: Stage = ({ options: { overlayAt, overlayOpacity, watermark }, overlay: top }) => {
  if (!top || watermark) return undefined;
  const { anchor, offset } = overlayAt;
  return (frame) => {
    const corner = offset ?? {
      x: Math.floor((frame.width - top.width) * anchor.x),
      y: Math.floor((frame.height - top.height) * anchor.y),
    };
    return overlay(frame, top, { ...corner, opacity: overlayOpacity });
  };
};
