import type { Raster, Region, Size } from '../base/raster.ts';
import { areaOf } from '../base/raster.ts';
import type { Face } from '../geometry/faces.ts';
import { intersection, mapFace } from '../geometry/faces.ts';
import { resample } from '../resample/resample.ts';
import type { Cells, Network } from './network.ts';

/** One run of the model, on a part of a picture. */
export interface View {
  /** It may reach past the picture, where the model sees black. */
  readonly window: Region;
  /** The size of the model's input, which the window is scaled to. */
  readonly size: Size;
  /** The power that levels are raised to. Under 1, it brightens the shadows. */
  readonly power?: number;
}

/** Boxes that share this much of their joint area show one face, as in MediaPipe. */
const LEAST_OVERLAP = 0.3;

export function isSameFace(a: Region, b: Region): boolean {
  const shared = areaOf(intersection(a, b));
  return shared > LEAST_OVERLAP * (areaOf(a) + areaOf(b) - shared);
}

export function wholePixels({ x, y, width, height }: Region): Region {
  const left = Math.round(x);
  const top = Math.round(y);
  return { x: left, y: top, width: Math.round(x + width) - left, height: Math.round(y + height) - top };
}

/** The numbers of a box: its middle, its size, and then x and y of the two eyes, the nose, the mouth and the ears. */
function faceAt(cells: Cells, cell: number, confidence: number): Face {
  const box = cells.boxAt(cell);
  const point = (at: number) => ({
    x: ((cell % cells.width) + 0.5) * cells.side + box[at],
    y: (Math.floor(cell / cells.width) + 0.5) * cells.side + box[at + 1],
  });
  const { x, y } = point(0);
  const [, , width, height] = box;
  const [one, other] = [point(12), point(14)];
  const skull = { x: (one.x + other.x) / 2, y: (one.y + other.y) / 2 };
  const landmarks = { eyes: [point(4), point(6)], mouth: point(10), skull };
  return { x: x - width / 2, y: y - height / 2, width, height, ...landmarks, confidence };
}

/** Neighbouring cells report the same face, and the surest speaks for them. */
function facesIn(cells: Cells, leastConfidence: number): Face[] {
  const reported: Face[] = [];
  for (let cell = 0; cell < areaOf(cells); cell++) {
    const confidence = 1 / (1 + Math.exp(-cells.scoreAt(cell)));
    if (confidence >= leastConfidence) reported.push(faceAt(cells, cell, confidence));
  }
  const faces: Face[] = [];
  for (const face of reported.sort((a, b) => b.confidence - a.confidence))
    if (face.width > 0 && face.height > 0 && !faces.some((surer) => isSameFace(surer, face)))
      faces.push(face);
  return faces;
}

/** The faces that the model sees in a view of an 8-bit RGB picture, surest first, in the picture's pixels. */
export function look(network: Network, picture: Raster, view: View, leastConfidence: number): Face[] {
  const { window, size, power = 1 } = view;
  const part = wholePixels(intersection(window, { x: 0, y: 0, ...picture }));
  const across = size.width / window.width;
  const down = size.height / window.height;
  const scaled = {
    x: (part.x - window.x) * across,
    y: (part.y - window.y) * down,
    width: part.width * across,
    height: part.height * down,
  };
  const place = wholePixels(intersection(scaled, { x: 0, y: 0, ...size }));
  if (areaOf(place) === 0) return [];

  const stride = 3 * picture.width;
  const from = picture.data.subarray(part.y * stride + 3 * part.x);
  const { data } = resample({ ...part, channels: 3, stride, data: from }, place);
  const levels = Float32Array.from({ length: 256 }, (_, level) => 2 * (level / 255) ** power - 1);
  const input = new Float32Array(3 * areaOf(size)).fill(levels[0]);
  for (let y = 0, i = 0; y < place.height; y++) {
    const start = 3 * ((place.y + y) * size.width + place.x);
    for (let at = start; at < start + 3 * place.width; at++) input[at] = levels[data[i++]];
  }
  return facesIn(network.run(input, size), leastConfidence).map((face) => mapFace(face, place, part));
}
