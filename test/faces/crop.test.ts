import fc from 'fast-check';
import { expect, it } from 'vitest';
import { middleFor } from '../../src/geometry/faces.ts';

const AREA = { x: 0, y: 0, width: 2000, height: 2000 };

const faceAt = (x, y, side) => ({
  x,
  y,
  width: side,
  height: side,
  eyes: [0.3, 0.7].map((across) => ({ x: x + across * side, y: y + 0.25 * side })),
  mouth: { x: x + 0.5 * side, y: y + 0.7 * side },
  skull: { x: x + 0.5 * side, y: y + 0.35 * side },
  confidence: 1,
});

function cropFor(faces, width, height, zoom = 0) {
  const { x, y } = middleFor({ faces, zoom }, AREA, { width, height });
  return { left: x - width / 2, right: x + width / 2, top: y - height / 2, bottom: y + height / 2 };
}

const holds = ({ left, right, top, bottom }, { x, y, width = 0, height = 0 }) =>
  x >= left - 1e-6 && x + width <= right + 1e-6 && y >= top - 1e-6 && y + height <= bottom + 1e-6;

it('gives up the room, the hair, the chin and the mouth in that order, and keeps the eyes', () => {
  fc.assert(
    fc.property(fc.integer({ min: 20, max: 600 }), (height) => {
      const face = faceAt(900, 900, 100);
      const crop = cropFor([face], 500, height);
      expect(face.eyes.every((eye) => holds(crop, eye))).toBe(true);
      if (height >= 65) expect(holds(crop, face.mouth)).toBe(true);
      if (height >= 100) expect(holds(crop, face)).toBe(true);
      if (height >= 175) expect(crop.top).toBeLessThan(face.y - 60);
      if (height >= 210) expect(crop.top).toBeLessThan(face.y - 75);
    }),
  );
});

it('keeps the largest face, and passes over one that does not fit for a smaller one that does', () => {
  const faces = [faceAt(800, 900, 120), faceAt(1600, 900, 110), faceAt(450, 900, 100), faceAt(1150, 900, 90)];
  const crop = cropFor(faces, 600, 600);
  expect(faces.map((face) => holds(crop, face))).toEqual([true, false, true, false]);
});

it('cuts hair for a companion, but not for a passer-by or when it zooms', () => {
  const largest = faceAt(800, 900, 200);
  const [companion, passerBy] = [faceAt(1100, 1100, 150), faceAt(1100, 1200, 50)];
  const crop = cropFor([largest, companion], 900, 380);
  expect([holds(crop, largest), holds(crop, companion)]).toEqual([true, true]);
  expect(cropFor([largest, passerBy], 900, 380)).toEqual(cropFor([largest], 900, 380));
  expect(cropFor([largest, companion], 900, 380, 0.5)).toEqual(cropFor([largest], 900, 380));
});
