import { hasAlpha } from '../../base/raster.ts';
import { write } from '../../codecs/writer.ts';
import type { Crew, Write } from '../host.ts';

/**
 * Lets threads on idle cores encode outputs while this one draws the next. Each picture is offered to them at once, and
 * this thread turns to those that are left when it is told to. A file is the same whoever writes it.
 */
export class WriteQueue {
  readonly #crew: Crew;
  #release = () => {};
  #turn: Promise<unknown> = this.#pause();
  #onWaiting = () => {};
  /** Whether the other threads have been given anything since the last `flush`. */
  isBusy = false;

  constructor(crew: Crew) {
    this.#crew = crew;
  }

  #pause(): Promise<void> {
    return new Promise((resolve) => {
      this.#release = resolve;
    });
  }

  /** Resolves when a picture is next left waiting. */
  whenWaiting(): Promise<void> {
    return new Promise((resolve) => {
      this.#onWaiting = resolve;
    });
  }

  readonly write: Write = async ({ name, writer }, input, settings) => {
    const here = () => write(writer, input, settings);
    // Only an encoder that works on planes needs no library, which other threads do not load.
    const isOwn = input.kind === 'planes' || (input.kind === 'rows' && !hasAlpha(input.raster.channels));
    if (!isOwn || !writer.planes?.formatFor(settings)) return here();
    const offer = this.#crew.offer({ format: name, input, settings });
    const own = this.#turn.then(() => (offer.withdraw() ? here() : undefined));
    this.#turn = own.catch(() => {});
    this.isBusy = true;
    this.#onWaiting();
    return (await own) ?? (await offer.file) ?? here();
  };

  /** Joins in the encoding until all of `outputs` are done. */
  async flush(outputs: readonly Promise<unknown>[]): Promise<void> {
    this.#release();
    await Promise.allSettled(outputs);
    this.#turn = this.#pause();
    this.isBusy = false;
  }
}
