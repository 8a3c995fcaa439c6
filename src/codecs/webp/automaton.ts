import { BANDS, CONTEXTS, EVEN, EXTRA_BITS, KINDS, NODES, PLACES, ZIGZAG } from './tables.ts';

/*
 * RFC 6386, section 13, as a finite automaton. Every bit of a block's tokens is a step from one state to one of two
 * others, so the decoder needs no branch until the block ends; tokens are too near random to predict.
 *
 * A step is two 32-bit fields. The first is the next state's byte offset times 256, plus the probability of that state's
 * bit; or 0 at the end of the block. The second is a number to add to a coefficient times 256, plus that coefficient's
 * byte offset in the block. A coefficient so gathers its magnitude, and above that `NEGATIVE`.
 */

const NEGATIVE = 1 << 16;

/**
 * `probability` belongs to the next state's bit. A negative one is the complement of an index into the frame's
 * probabilities.
 */
interface Step {
  readonly state: number;
  readonly probability: number;
  readonly adds?: number;
}

const END: Step = { state: 0, probability: 0 };

/** The fields of all steps, and for each step that lacks its probability, the field and the probability's number. */
function build(): { fields: Int32Array; gaps: Int32Array } {
  // The first steps lead into a block of each kind and context.
  const [fields, gaps]: number[][] = [Array(2 * KINDS * CONTEXTS).fill(0), []];

  function write(at: number, { state, probability, adds = 0 }: Step, place: number): void {
    fields[at] = (state << 8) | Math.max(0, probability);
    fields[at + 1] = (adds << 8) | (4 * ZIGZAG[place]);
    if (probability < 0) gaps.push(at, ~probability);
  }

  /** Makes the states of one place, given those of the next. Each context has two: with and without a possible end. */
  function statesFor(kind: number, place: number, next: readonly { open: Step; sure: Step }[]) {
    function choice(probability: number, zero: Step, one: Step): Step {
      const at = fields.length;
      write(at, zero, place);
      write(at + 2, one, place);
      return { state: 4 * at, probability };
    }
    const adding = (adds: number, step: Step): Step => ({ ...step, adds });
    const [afterOne, afterMore] = [1, 2].map((context) =>
      choice(EVEN, next[context].open, adding(NEGATIVE, next[context].open)),
    );
    const [two, three, four] = [2, 3, 4].map((magnitude) => adding(magnitude, afterMore));
    const ranges = EXTRA_BITS.map((bits, range) =>
      adding(
        3 + (2 << range),
        bits.reduceRight(
          (rest, probability, i) => choice(probability, rest, adding(1 << (bits.length - 1 - i), rest)),
          afterMore,
        ),
      ),
    );
    return Array.from({ length: CONTEXTS }, (_, context) => {
      const first = ((kind * 8 + BANDS[place]) * CONTEXTS + context) * NODES;
      const node = (number: number, zero: Step, one: Step) => choice(~(first + number), zero, one);
      const small = node(4, two, node(5, three, four));
      const large = node(
        6,
        node(7, ranges[0], ranges[1]),
        node(8, node(9, ranges[2], ranges[3]), node(10, ranges[4], ranges[5])),
      );
      // A block never ends with a zero.
      const sure = node(1, next[0].sure, node(2, adding(1, afterOne), node(3, small, large)));
      return { open: node(0, END, sure), sure };
    });
  }

  for (let kind = 0; kind < KINDS; kind++) {
    let states = Array(CONTEXTS).fill({ open: END, sure: END });
    // The first kind's means are in a block of their own.
    for (let place = PLACES - 1; place >= (kind === 0 ? 1 : 0); place--)
      states = statesFor(kind, place, states);
    for (const [context, { open }] of states.entries()) write(2 * (kind * CONTEXTS + context), open, 0);
  }
  return { fields: Int32Array.from(fields), gaps: Int32Array.from(gaps) };
}

let blank: ReturnType<typeof build> | undefined;

/** Builds the automaton for a frame with these token probabilities. */
export function automatonFor(probabilities: Uint8Array): Int32Array {
  blank ??= build();
  const { gaps } = blank;
  const fields = blank.fields.slice();
  for (let i = 0; i < gaps.length; i += 2) fields[gaps[i]] |= probabilities[gaps[i + 1]];
  return fields;
}
