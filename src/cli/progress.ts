const BAR_WIDTH = 30;

/** A bar on standard error, where that is a terminal. */
export class Progress {
  readonly #total: number;
  readonly #unit: string;
  #done = 0;

  constructor(total: number, unit: string) {
    this.#total = total;
    this.#unit = unit;
    this.advance(0);
  }

  advance(count = 1): void {
    this.#done += count;
    const share = this.#done / this.#total;
    const bar = '#'.repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '.');
    this.#show(`[${bar}] ${Math.floor(100 * share)}% ${this.#done}/${this.#total} ${this.#unit}`);
  }

  end(): void {
    this.#show('');
  }

  /** Cuts the line to the terminal's width, since a line that wraps could not be drawn over. */
  #show(line: string): void {
    const { isTTY, columns } = process.stderr;
    if (isTTY) process.stderr.write(`\r\x1b[K${line.slice(0, (columns || 80) - 1)}`);
  }
}

/** Works through the items in order, `lanes` at a time. After a failure it starts no more. */
export async function inLanes<T>(
  items: readonly T[],
  lanes: number,
  work: (item: T) => Promise<void>,
): Promise<void> {
  const waiting = items.toReversed();
  async function lane(): Promise<void> {
    for (let item = waiting.pop(); item !== undefined; item = waiting.pop()) await work(item);
  }
  await Promise.all(Array.from({ length: lanes }, lane)).finally(() => waiting.splice(0));
}
