import { createRequire } from 'node:module';
import type { Highs } from 'highs';

// The package's types describe its CommonJS build, so a default import does not type-check.
const loadHighs: () => Promise<Highs> = createRequire(import.meta.url)('highs');

/** A linear function of the unknowns: one factor for each. */
export type Form = readonly number[];

export const plus = (a: Form, b: Form, factor = 1): Form => a.map((value, i) => value + factor * b[i]);

export const sum = (forms: readonly Form[]): Form => forms.reduce((total, form) => plus(total, form));

export const times = (form: Form, factor: number): Form => form.map((value) => value * factor);

/** The solver treats smaller factors as zero, and warns about them. */
const NEGLIGIBLE = 1e-9;

/** A linear programme that makes the largest of some forms as small as its constraints allow. */
export class Minimax {
  readonly #unknowns: string[];
  readonly #rows: string[] = [];

  constructor(unknowns: number) {
    this.#unknowns = Array.from({ length: unknowns }, (_, i) => `x${i}`);
  }

  constrain(form: Form, relation: '<=' | '=' | '>=', value: number): void {
    const terms = this.#terms(form);
    if (terms) this.#rows.push(`${terms} ${relation} ${value}`);
  }

  between(form: Form, lowest: number, highest: number): void {
    this.constrain(form, '>=', lowest);
    this.constrain(form, '<=', highest);
  }

  minimiseSize(form: Form): void {
    this.#rows.push(`${this.#terms(form)} - peak <= 0`, `${this.#terms(form)} + peak >= 0`);
  }

  async solve(): Promise<number[]> {
    const free = this.#unknowns.map((name) => `${name} free`);
    const text = ['Minimize', 'peak', 'Subject To', ...this.#rows, 'Bounds', ...free, 'End'].join('\n');
    const solution = (await loadHighs()).solve(text);
    if (solution.Status !== 'Optimal') throw new Error(`The solver found no optimum: ${solution.Status}.`);
    return this.#unknowns.map((name) => solution.Columns[name].Primal);
  }

  #terms(form: Form): string {
    const term = (factor: number, i: number) =>
      Math.abs(factor) < NEGLIGIBLE
        ? []
        : `${factor < 0 ? '-' : '+'} ${Math.abs(factor)} ${this.#unknowns[i]}`;
    return form.flatMap(term).join(' ');
  }
}
