import { TruesizeError } from '../../src/base/errors.ts';
import { PROBLEMS } from '../../src/http/problem.ts';
import { fieldsOf } from './fields.ts';
import { flood, type Kind, mutate, type Seed } from './mutate.ts';
import { Random } from './random.ts';

export interface Target {
  readonly name: string;
  readonly kind: Kind;
  /** The length that floods reach, where input cannot be as long as a file. */
  readonly longest?: number;
  /** Sound inputs. */
  seeds(): Promise<readonly Uint8Array[]> | readonly Uint8Array[];
  /** Reads an input in full, which shows where a binary seed's fields are. */
  parse?(input: Buffer): Promise<unknown>;
  /** Throws a client error to refuse the input. Anything else that it throws is a finding. */
  check(input: Buffer, random: Random): Promise<unknown>;
}

export async function loadSeeds({ seeds, parse }: Target): Promise<Seed[]> {
  const loaded: Seed[] = [];
  for (const seed of await seeds()) {
    loaded.push({ bytes: Buffer.from(seed), fields: parse ? await fieldsOf(seed, parse) : [] });
  }
  return loaded;
}

export const isRefusal = (error: unknown): error is TruesizeError =>
  error instanceof TruesizeError && PROBLEMS[error.code].status < 500;

/** "result", or the code of a 4xx error. Any other error passes through. */
export async function outcomeOf(work: () => Promise<unknown>): Promise<string> {
  try {
    await work();
    return 'result';
  } catch (error) {
    if (isRefusal(error)) return error.code;
    throw error;
  }
}

const FLOOD_EVERY = 100;
const FLOOD_BYTES = 8 << 20;

/** One mutated input, which the run's seed and the round's number decide. */
export function roundOf(target: Target, seeds: readonly Seed[], seed: number, round: number) {
  const random = new Random(`${target.name} ${seed} ${round}`);
  const input =
    (round + 1) % FLOOD_EVERY === 0
      ? flood(random.pick(seeds), target.longest ?? FLOOD_BYTES, random)
      : mutate(seeds[round % seeds.length], target.kind, random);
  return { input, run: () => outcomeOf(() => target.check(input, random)) };
}

export type Outcomes = Record<string, number>;

/** The first rounds of seed 0, in this process. Throws at the first finding. */
export async function runRounds(target: Target, count: number): Promise<Outcomes> {
  const seeds = await loadSeeds(target);
  const outcomes: Outcomes = {};
  for (let round = 0; round < count; round++) {
    const outcome = await roundOf(target, seeds, 0, round)
      .run()
      .catch((cause) => {
        throw new Error(`Round ${round} of ${target.name} ended in a fault.`, { cause });
      });
    outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
  }
  return outcomes;
}
