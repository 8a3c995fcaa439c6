import { type Points, type Quantize, squaredDistance, type WeightedPoints } from './points.ts';

const CYCLES = 100;
const MOST_LESSONS_PER_CYCLE = 1200;
const LESSONS_PER_COLOUR = 10;
/** What the learning rate and the neighbourhood's radius are multiplied by after each cycle. */
const DECAY = 29 / 30;
/** How fast a neuron's record of wins fades. */
const FORGETTING = 1 / 1024;
/** The handicap, in colour levels, of a neuron that wins every time. */
const CONSCIENCE = 1024;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/**
 * Dekker's NeuQuant (1994): a chain of neurons is drawn through the colours, each lesson pulling the winner
 * and its neighbours towards one pixel. A neuron that wins often is handicapped, so that all are used.
 */
export const neuquant: Quantize = (colours, count) => {
  const draw = sampler(colours);
  const neurons = new Float64Array(count * 4);
  for (let n = 0; n < count; n++) pull(neurons, n, colours.points, draw(), 1);
  const wins = new Float64Array(count).fill(1 / count);
  const lessons = Math.min(MOST_LESSONS_PER_CYCLE, (colours.weights.length * LESSONS_PER_COLOUR) / CYCLES);
  for (let cycle = 0; cycle < CYCLES; cycle++) {
    const rate = DECAY ** cycle;
    const radius = Math.max(1, Math.floor((count / 8) * rate));
    for (let lesson = 0; lesson < lessons; lesson++) {
      const i = draw();
      const winner = contest(neurons, wins, colours.points, i);
      const end = Math.min(count, winner + radius);
      for (let n = Math.max(0, winner - radius + 1); n < end; n++) {
        pull(neurons, n, colours.points, i, rate * (1 - ((n - winner) / radius) ** 2));
      }
    }
  }
  return neurons;
};

/** Draws colours as often as their weights say, in an even order that is the same every time. */
function sampler({ weights }: WeightedPoints): () => number {
  let total = 0;
  const ends = weights.map((weight) => {
    total += weight;
    return total;
  });
  let phase = 0;
  return () => {
    phase = (phase + GOLDEN_RATIO) % 1;
    let low = 0;
    for (let high = ends.length - 1; low < high; ) {
      const middle = (low + high) >> 1;
      if (ends[middle] > phase * total) high = middle;
      else low = middle + 1;
    }
    return low;
  };
}

/** Records a win for the nearest neuron, and gives the one that is nearest after handicaps. */
function contest(neurons: Points, wins: Float64Array, points: Points, i: number): number {
  let nearest = 0;
  let winner = 0;
  let leastDistance = Number.POSITIVE_INFINITY;
  let leastScore = Number.POSITIVE_INFINITY;
  for (let n = 0; n < wins.length; n++) {
    const distance = Math.sqrt(squaredDistance(neurons, n, points, i));
    const score = distance + CONSCIENCE * wins[n];
    if (distance < leastDistance) {
      leastDistance = distance;
      nearest = n;
    }
    if (score < leastScore) {
      leastScore = score;
      winner = n;
    }
    wins[n] *= 1 - FORGETTING;
  }
  wins[nearest] += FORGETTING;
  return winner;
}

function pull(neurons: Points, n: number, points: Points, i: number, strength: number): void {
  for (let axis = 0; axis < 4; axis++) {
    neurons[n * 4 + axis] += strength * (points[i * 4 + axis] - neurons[n * 4 + axis]);
  }
}
