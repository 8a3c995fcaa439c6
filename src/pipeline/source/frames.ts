import type { Raster } from '../../base/raster.ts';
import type { RowStream, Spool } from '../../base/rows.ts';
import type { PlanarSource } from '../../codecs/reader.ts';

/** One picture of a source, in the form that its path gives to the core. */
export type Frame =
  /** `shrink` is the factor by which the decoder was asked to reduce it. */
  | { readonly kind: 'raster'; readonly raster: Raster; readonly shrink?: number }
  | { readonly kind: 'spool'; readonly spool: Spool }
  | { readonly kind: 'rows'; readonly rows: RowStream }
  | { readonly kind: 'planes'; readonly planes: PlanarSource };

/** A source's frames, each decoded only when it is asked for. Whoever makes one must close it. */
export class Frames {
  /** Names a still picture that comes from the source's file. Equal names mean equal pixels. */
  readonly part?: string;
  readonly #rest: AsyncGenerator<Frame> | Generator<Frame>;
  readonly #ahead: Frame[] = [];

  constructor(frames: AsyncGenerator<Frame> | Generator<Frame>, part?: string) {
    this.part = part;
    this.#rest = frames;
  }

  /** Takes the next frame. A spool or a stream stays readable until the one after it is asked for. */
  async next(): Promise<Frame> {
    await this.lookAhead(1);
    return this.#ahead.shift() as Frame;
  }

  /** Gives the next frames without taking them, so that what a probe has decoded is not decoded again. */
  async lookAhead(count: number): Promise<readonly Frame[]> {
    while (this.#ahead.length < count) {
      const { done, value } = await this.#rest.next();
      if (done) throw new Error('The source has fewer frames than its header states.');
      this.#ahead.push(value);
    }
    return this.#ahead.slice(0, count);
  }

  async close(): Promise<void> {
    this.#ahead.length = 0;
    await this.#rest.return(undefined);
  }
}

/** A picture that is in memory already. */
export function framesInMemory(raster: Raster): Frames {
  function* one(): Generator<Frame> {
    yield { kind: 'raster', raster };
  }
  return new Frames(one());
}

/** For work that only the `frames` path can serve. */
export function rasterOf(frame: Frame): Raster {
  if (frame.kind !== 'raster') throw new Error(`A whole frame was expected, not ${frame.kind}.`);
  return frame.raster;
}
