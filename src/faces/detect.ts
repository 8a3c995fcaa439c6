import { clamp } from '../base/clamp.ts';
import type { Colour, Raster, Region, Size } from '../base/raster.ts';
import { areaOf } from '../base/raster.ts';
import type { Face } from '../geometry/faces.ts';
import { intersection, mapFace } from '../geometry/faces.ts';
import { withChannels, withSampleType } from '../operations/convert.ts';
import { flatten } from '../operations/flatten.ts';
import type { View } from './look.ts';
import { isSameFace, look, wholePixels } from './look.ts';
import { readModel } from './model.ts';
import { Network, roundUp, SIDE_STEP } from './network.ts';

// The model looks at the whole picture once, and then closely at a few places that it is unsure of. Up close, a small
// or dark face gains confidence, and a leaf or a rock loses it.

/** The longer side of the copy that is searched. It has detail to spare for the close looks. */
const SEARCHED_SIDE = 384;

/** The model was trained on squares of this side. The first look has about as many pixels, in the picture's shape. */
const MODEL_SIDE = 192;
const MOST_INPUT_PIXELS = 1.5 * MODEL_SIDE ** 2;
/** A side is squeezed by up to this factor to save a step of its length. */
const MOST_SQUEEZE = 1.06;

/** A close look takes a quarter of the first one's time. */
const CLOSE_SIZE = { width: 96, height: 96 };
const MOST_CLOSE_LOOKS = 3;
/** The side of a close look, in faces. */
const SURROUNDINGS = 3;
/** The side of the last look, in pictures. */
const FROM_AFAR = 1.4;

const CONFIDENCE = { worthALook: 0.22, largeAndClose: 0.45, close: 0.5, large: 0.55, small: 0.6, sure: 0.77 };
/** Nearly all false faces are smaller than this share of the picture's mean side. */
const LARGE_FACE = 0.1;
const FILLING_FACE = 0.3;

/** A darker face is brightened towards this mean level. */
const USUAL_LEVEL = 0.45;
const LEAST_POWER = 0.4;

/** Light and dark faces both stand out from it, where a picture is transparent. */
const BACKDROP: Colour = [128, 128, 128, 255];

let network: Network | undefined;

/** The size that `detectFaces` wants a picture in. */
export function searchedSize({ width, height }: Size): Size {
  const side = (length: number) =>
    Math.max(1, Math.round((length * SEARCHED_SIDE) / Math.max(width, height)));
  return { width: side(width), height: side(height) };
}

function wholeView(picture: Size): View {
  const longer = Math.max(picture.width, picture.height);
  const exact = Math.min(SEARCHED_SIDE, (longer * MODEL_SIDE) / Math.sqrt(areaOf(picture)));
  const scale = (Math.round(exact / SIDE_STEP) * SIDE_STEP) / longer;
  const steps = (length: number) =>
    roundUp((length * scale) / (length === longer ? 1 + 1e-9 : MOST_SQUEEZE), SIDE_STEP);
  const size = { width: steps(picture.width), height: steps(picture.height) };
  const width = Math.max(picture.width, size.width / scale);
  const height = Math.max(picture.height, size.height / scale);
  return {
    size,
    window: { x: (picture.width - width) / 2, y: (picture.height - height) / 2, width, height },
  };
}

/** From 0 to 1. */
function meanLevel(picture: Raster, region: Region): number {
  const { x, y, width, height } = wholePixels(intersection(region, { x: 0, y: 0, ...picture }));
  let sum = 0;
  for (let row = y; row < y + height; row++) {
    const start = 3 * (row * picture.width + x);
    for (let at = start; at < start + 3 * width; at++) sum += picture.data[at];
  }
  return sum / Math.max(1, 3 * 255 * width * height);
}

function closeView(picture: Raster, region: Region, surroundings: number): View {
  const side = surroundings * Math.max(region.width, region.height);
  const x = region.x + (region.width - side) / 2;
  const y = region.y + (region.height - side) / 2;
  const level = Math.min(USUAL_LEVEL, meanLevel(picture, region));
  const power = clamp(Math.log(USUAL_LEVEL) / Math.log(level), LEAST_POWER, 1);
  return { window: { x, y, width: side, height: side }, size: CLOSE_SIZE, power };
}

function findFaces(model: Network, picture: Raster): Face[] {
  const isLarge = (face: Face) => areaOf(face) >= LARGE_FACE ** 2 * areaOf(picture);
  const isSure = (face: Face) => face.confidence >= (isLarge(face) ? CONFIDENCE.large : CONFIDENCE.sure);
  const seen = look(model, picture, wholeView(picture), CONFIDENCE.worthALook);
  const faces = seen.filter(isSure);
  const doubtful = seen
    .filter((face) => !isSure(face))
    .sort((a, b) => Number(isLarge(b)) - Number(isLarge(a)));
  // Where no face is sure, one look is saved for the last resort.
  const looks = faces.length > 0 ? MOST_CLOSE_LOOKS : MOST_CLOSE_LOOKS - 1;
  for (const guess of doubtful.slice(0, looks)) {
    const least = isLarge(guess) ? CONFIDENCE.largeAndClose : CONFIDENCE.close;
    const closely = look(model, picture, closeView(picture, guess, SURROUNDINGS), least);
    const face = closely.find((each) => isSameFace(each, guess));
    if (face && !faces.some((known) => isSameFace(known, face))) faces.push(face);
  }
  faces.push(...doubtful.slice(looks).filter((face) => face.confidence >= CONFIDENCE.small));
  if (faces.length > 0) return faces;
  // The model is poor at a face that fills its input, so the last look is from further away.
  const afar = look(
    model,
    picture,
    closeView(picture, { x: 0, y: 0, ...picture }, FROM_AFAR),
    CONFIDENCE.largeAndClose,
  );
  return afar.filter((face) => areaOf(face) >= FILLING_FACE ** 2 * areaOf(picture));
}

/**
 * The faces in an upright picture of about its `searchedSize`, largest first. They are given as if the picture had the
 * size `measure`. The model is loaded on first use.
 */
export function detectFaces(raster: Raster, measure: Size): Face[] {
  network ??= new Network(readModel(), MOST_INPUT_PIXELS);
  const picture = withChannels(flatten(withSampleType(raster, 'uint8'), BACKDROP), 3);
  const whole = { x: 0, y: 0, width: picture.width, height: picture.height };
  return findFaces(network, picture)
    .filter((face) => areaOf(intersection(face, whole)) > areaOf(face) / 4)
    .map((face) => mapFace(face, whole, { ...measure, x: 0, y: 0 }))
    .sort((a, b) => areaOf(b) - areaOf(a));
}
