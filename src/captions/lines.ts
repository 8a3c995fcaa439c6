import type { Size } from '../base/raster.ts';
import type { Run } from './shape.ts';
import type { Word } from './words.ts';

// Text is laid out in ems and never rounded, so its lines break at the same words at every size of the picture.

export interface Line {
  /** From left to right. */
  readonly runs: readonly Run[];
  readonly width: number;
  readonly ascent: number;
  readonly descent: number;
}

export interface Lines extends Size {
  readonly lines: readonly Line[];
}

/** A line has this much room above and below its baseline, and more if its ink needs it. */
const ASCENT = 1;
const DESCENT = 0.3;

/** A word of up to this many ems is never broken: the text shrinks instead. A longer one is likely an address. */
const LONGEST_WHOLE_WORD = 25;
const SEARCH_STEPS = 20;

const widthOf = (runs: readonly Run[]): number => runs.reduce((sum, { width }) => sum + width, 0);

/** Rule L2 of Unicode's bidirectional algorithm: each stretch at an odd level is reversed, the inner ones first. */
function fromLeftToRight(runs: readonly Run[], level = 0): Run[] {
  const parts: Run[][] = [];
  for (const [i, run] of runs.entries()) {
    if (run.level > level && runs[i - 1]?.level > level) parts[parts.length - 1].push(run);
    else parts.push([run]);
  }
  const ordered = parts.map((part) => (part[0].level > level ? fromLeftToRight(part, level + 1) : part));
  return (level % 2 ? ordered.reverse() : ordered).flat();
}

function lineOf(words: readonly Word[]): Line {
  const runs = words.flatMap((word, i) =>
    i < words.length - 1 ? [...word.runs, ...word.spaces] : word.runs,
  );
  return {
    runs,
    width: widthOf(runs),
    ascent: Math.max(ASCENT, ...runs.map(({ ascent }) => ascent)),
    descent: Math.max(DESCENT, ...runs.map(({ descent }) => descent)),
  };
}

function wrap(paragraphs: readonly (readonly Word[])[], width: number): Lines {
  const mustBreak = ({ runs }: Word) => widthOf(runs) > Math.max(width, LONGEST_WHOLE_WORD);
  const lines = paragraphs.flatMap((words) => {
    const filled: Word[][] = [[]];
    let used = 0;
    for (const word of words.flatMap((one) => (mustBreak(one) ? one.letters() : one))) {
      if (used > 0 && used + widthOf(word.runs) > width) {
        filled.push([]);
        used = 0;
      }
      filled[filled.length - 1].push(word);
      used += widthOf(word.runs) + widthOf(word.spaces);
    }
    return filled.map(lineOf);
  });
  return {
    lines,
    width: Math.max(...lines.map((line) => line.width)),
    height: lines.reduce((sum, { ascent, descent }) => sum + ascent + descent, 0),
  };
}

/** Wraps the text at the largest size, up to `most` pixels, at which it fits the room with `padding` ems around it. */
export function fitLines(
  paragraphs: readonly (readonly Word[])[],
  room: Size,
  most: number,
  padding: Size,
): Lines & { size: number } {
  const wrapAt = (size: number) => wrap(paragraphs, room.width / size - 2 * padding.width);
  function fits(size: number): boolean {
    const { width, height } = wrapAt(size);
    return (
      (width + 2 * padding.width) * size <= room.width && (height + 2 * padding.height) * size <= room.height
    );
  }
  let size = fits(most) ? most : 0;
  for (let step = 0, tooLarge = Math.min(most, room.height); size < most && step < SEARCH_STEPS; step++) {
    const middle = (size + tooLarge) / 2;
    if (fits(middle)) size = middle;
    else tooLarge = middle;
  }
  const { lines, width, height } = wrapAt(size);
  return { size, width, height, lines: lines.map((line) => ({ ...line, runs: fromLeftToRight(line.runs) })) };
}
