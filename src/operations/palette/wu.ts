import { Matcher } from './matcher.ts';
import { accumulate, centroids, type Points, type Quantize, type WeightedPoints } from './points.ts';

/** A set of colours, and the best plane to cut it at. */
interface Box {
  readonly members: Uint32Array;
  /** How much the cut lowers the sum of squared errors; 0 if the box cannot be cut. */
  readonly gain: number;
  readonly axis: number;
  /** Members whose coordinate is below this go to the first half. */
  readonly cut: number;
}

const LEVELS = 256;
const REFINEMENTS = 2;

/**
 * Wu's quantizer (Graphics Gems II): always make the axis-aligned cut that lowers the variance most.
 * Cuts fall on any of the 256 levels rather than on a 32-level grid, and k-means then settles the result.
 */
export const wu: Quantize = (colours, count) => {
  const slices = new Float64Array(LEVELS * 5);
  const boxes = [
    boxOf(
      new Uint32Array(colours.weights.length).map((_, i) => i),
      colours,
      slices,
    ),
  ];
  while (boxes.length < count) {
    const widest = boxes.reduce((a, b) => (b.gain > a.gain ? b : a));
    if (widest.gain === 0) break;
    const halves = split(widest, colours.points).map((members) => boxOf(members, colours, slices));
    boxes.splice(boxes.indexOf(widest), 1, ...halves);
  }
  const sums = new Float64Array(boxes.length * 5);
  for (const [row, { members }] of boxes.entries()) {
    for (let k = 0; k < members.length; k++)
      accumulate(sums, row, colours.points, members[k], colours.weights[members[k]]);
  }
  let entries = centroids(sums).points;
  for (let round = 0; round < REFINEMENTS; round++) entries = refined(entries, colours);
  return entries;
};

/** `slices` is room for the sums at each level of each axis. It is all zero before and after. */
function boxOf(members: Uint32Array, { points, weights }: WeightedPoints, slices: Float64Array): Box {
  let best = { members, gain: 0, axis: 0, cut: 0 };
  for (let axis = 0; axis < 4; axis++) {
    let least = LEVELS;
    let most = 0;
    for (let k = 0; k < members.length; k++) {
      const level = points[members[k] * 4 + axis] | 0;
      least = Math.min(least, level);
      most = Math.max(most, level);
    }
    if (least >= most) continue;
    for (let k = 0; k < members.length; k++) {
      const i = members[k];
      accumulate(slices, points[i * 4 + axis] | 0, points, i, weights[i]);
    }
    const { gain, cut } = bestCut(slices, least, most);
    if (gain > best.gain) best = { members, gain, axis, cut };
    slices.fill(0, 5 * least, 5 * (most + 1));
  }
  return best;
}

/** Parting weights `a` and `b`, whose means lie `d` apart, lowers the squared error by `d² a b / (a + b)`. */
function bestCut(slices: Float64Array, least: number, most: number): { gain: number; cut: number } {
  const whole = 5 * most;
  for (let i = 5 * least + 5; i < whole + 5; i++) slices[i] += slices[i - 5];
  const best = { gain: 0, cut: 0 };
  for (let at = 5 * least; at < whole; at += 5) {
    const below = slices[at + 4];
    const above = slices[whole + 4] - below;
    // This is `d²` times `(a b)²`, which takes no division.
    let apart = 0;
    for (let axis = 0; axis < 4; axis++) {
      const difference = slices[at + axis] * above - (slices[whole + axis] - slices[at + axis]) * below;
      apart += difference * difference;
    }
    const gain = apart / (below * above * (below + above));
    if (gain > best.gain) {
      best.gain = gain;
      best.cut = at / 5 + 1;
    }
  }
  return best;
}

function split({ members, axis, cut }: Box, points: Points): Uint32Array[] {
  let below = 0;
  for (let k = 0; k < members.length; k++) {
    const member = members[k];
    if (points[member * 4 + axis] >= cut) continue;
    members[k] = members[below];
    members[below++] = member;
  }
  return [members.subarray(0, below), members.subarray(below)];
}

/** Moves each entry to the mean of the colours that are nearest to it. */
function refined(entries: Points, { points, weights }: WeightedPoints): Points {
  const matcher = new Matcher(entries);
  const sums = new Float64Array((entries.length / 4) * 5);
  for (let i = 0; i < weights.length; i++)
    accumulate(sums, matcher.match(points, i, points[4 * i + 3]), points, i, weights[i]);
  return centroids(sums).points;
}
