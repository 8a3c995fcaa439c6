import { plainBytesOf, type Raster } from '../../base/raster.ts';
import { type OpenSpool, type RowStream, rasterOfStream } from '../../base/rows.ts';
import type { PlanarSource, SourceImage, Spooler } from '../../codecs/reader.ts';
import { holdBands } from '../../resample/planes/held.ts';
import type { PlaneLayout } from '../../resample/planes/image.ts';
import { withRecall } from '../source/remembered.ts';

/** What a set holds of a source that its decoder would give a piece at a time. Whole frames are always held. */
export interface Holding {
  /** The coefficients that the outputs want between them. */
  readonly planes?: readonly PlaneLayout[];
  readonly rows?: boolean;
  readonly animation?: boolean;
}

/** Repeats a failure without the work that led to it, so that a file is declined only once. */
function failingOnce<Given extends unknown[], T>(work: (...given: Given) => T): (...given: Given) => T {
  let failure: unknown;
  return (...given) => {
    if (failure) throw failure;
    try {
      return work(...given);
    } catch (error) {
      failure = error;
      throw error;
    }
  };
}

const heldPlanes = (planes: PlanarSource, layouts: readonly PlaneLayout[]): PlanarSource => ({
  ...planes,
  openBands: failingOnce(holdBands(planes, layouts)),
});

/** As many rows as a decoder would give at a time. */
const BAND_ROWS = 16;

function heldRows(rows: RowStream): RowStream {
  let bytes: Uint8Array | undefined;
  const openRows = failingOnce(() => {
    bytes ??= plainBytesOf(rasterOfStream(rows).data);
    const all = bytes;
    const step = (BAND_ROWS * all.length) / rows.height;
    let band = 0;
    return () => all.subarray(band * step, ++band * step);
  });
  return { ...rows, openRows };
}

function heldFrames(frames: () => AsyncIterable<Raster>): () => AsyncIterable<Raster> {
  const decoded: Raster[] = [];
  let rest: AsyncIterator<Raster> | undefined;
  return async function* () {
    rest ??= frames()[Symbol.asyncIterator]();
    for (let i = 0; ; i++) {
      if (i === decoded.length) {
        const { done, value } = await rest.next();
        if (done) return;
        decoded.push(value);
      }
      yield decoded[i];
    }
  };
}

/** The same image, which decodes each of its parts only once however many plans read it. The caller releases it. */
export function holdSource(image: SourceImage, holding: Holding): SourceImage & { release(): Promise<void> } {
  const rasters = new Map<string, Raster>();
  const recalling = withRecall(image, async (part, decode) => {
    const raster = rasters.get(part) ?? (await decode());
    rasters.set(part, raster);
    return raster;
  });
  const { planes, rows, spool } = image.offers ?? {};
  const frames = image.frames?.bind(image);
  let file: Promise<OpenSpool | undefined> | undefined;
  const heldSpool = (spooler: Spooler): Spooler => ({
    ...spooler,
    async open() {
      file ??= spooler.open();
      const opened = await file;
      return opened && { spool: opened.spool, close() {} };
    },
  });
  return {
    ...recalling,
    frames: frames && holding.animation ? heldFrames(frames) : frames,
    offers: {
      ...recalling.offers,
      planes: planes && holding.planes ? heldPlanes(planes, holding.planes) : planes,
      rows: rows && holding.rows ? heldRows(rows) : rows,
      spool: spool && heldSpool(spool),
    },
    release: async () => (await file?.catch(() => undefined))?.close(),
  };
}
