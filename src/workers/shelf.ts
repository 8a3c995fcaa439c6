import type { MemoryBudget, Spare } from './memory-budget.ts';

/** A kept item is dropped after this long unused, by when its viewer has been closed or has all that it needs. */
const IDLE_MS = 120_000;

interface Item extends Spare {
  readonly timer: NodeJS.Timeout;
  isLeaving: boolean;
}

/**
 * The pool's record of what one worker keeps between jobs. An item counts as memory until the worker says that it is
 * gone.
 */
export class Shelf {
  readonly #memory: MemoryBudget;
  readonly #askToForget: (key: string) => void;
  readonly #items = new Map<string, Item>();

  constructor(memory: MemoryBudget, askToForget: (key: string) => void) {
    this.#memory = memory;
    this.#askToForget = askToForget;
  }

  get size(): number {
    return this.#items.size;
  }

  has(key: string): boolean {
    return this.#items.get(key)?.isLeaving === false;
  }

  add(key: string, bytes: number): void {
    const evict = () => {
      if (!item.isLeaving) this.#askToForget(key);
      item.isLeaving = true;
    };
    const item: Item = { bytes, evict, isLeaving: false, timer: setTimeout(evict, IDLE_MS).unref() };
    this.remove(key);
    this.#items.set(key, item);
    this.#memory.keep(item);
  }

  touch(key: string): void {
    const item = this.#items.get(key);
    if (item) this.#memory.keep(item);
    item?.timer.refresh();
  }

  remove(key: string): void {
    const item = this.#items.get(key);
    this.#items.delete(key);
    clearTimeout(item?.timer);
    if (item) this.#memory.drop(item);
  }

  clear(): void {
    for (const key of this.#items.keys()) this.remove(key);
  }
}
