import { bytesOf, createRaster, type Raster } from '../base/raster.ts';
import type { Rows } from '../base/rows.ts';
import type { PlanarSource, SourceImage } from '../codecs/reader.ts';
import type { Host } from './host.ts';
import type { EncodedImage } from './result.ts';
import { withRecall } from './source/remembered.ts';
import { type TransformRequest, transformImage } from './transform.ts';

/*
 * The widths of a `srcset` come as requests of their own. A source that is dear to decode is kept exactly as its decoder
 * gave it, and a later job is planned as if it were not, so the bytes do not depend on which job came first.
 */

export interface KeepingRequest extends TransformRequest {
  /** Names the source's page. One part of it is kept under a key, such as its planes or its half-size rendition. */
  readonly key: string;
}

/** The key holds another part than this job reads. The job should be asked again, under a key for this part. */
export interface OtherPart {
  readonly otherPart: string;
}

class KeyTaken extends Error {}

function rasterOfRows(rows: Rows): Raster {
  const raster = createRaster(rows, rows.channels, rows.type);
  rows.copy(0, 0, rows.width * rows.height, bytesOf(raster.data), 0);
  return raster;
}

function keeping(image: SourceImage, key: string, shelf: NonNullable<Host['kept']>): SourceImage {
  // A job that reads two parts keeps only the first.
  let ownPart: string | undefined;
  function recall(part: string): readonly Raster[] | undefined {
    const kept = shelf.get(key);
    if (kept && kept.facts !== part && !ownPart) throw new KeyTaken(part);
    ownPart ??= part;
    return kept?.facts === part ? (kept.rasters ?? kept.pictures.map(rasterOfRows)) : undefined;
  }
  function keep(part: string, rasters?: readonly Raster[]): void {
    if (rasters && part === ownPart) shelf.set(key, part, rasters);
  }

  function keepingPlanes(planes: PlanarSource): PlanarSource {
    const { load, whole } = planes;
    if (!load || !whole) return planes;
    let isWhole = false;
    return {
      ...planes,
      async load(layouts, enlist) {
        if (isWhole) return;
        const kept = recall('planes');
        if (kept) whole.restore(kept);
        else await load(layouts, enlist);
        const made = kept ? undefined : await whole.complete(enlist);
        keep('planes', made);
        isWhole = (kept ?? made) !== undefined;
      },
    };
  }

  const recalling = withRecall(image, async (part, decode) => {
    const [kept] = recall(part) ?? [];
    if (kept) return kept;
    const raster = await decode();
    keep(part, [raster]);
    return raster;
  });
  const planes = image.offers?.planes;
  return { ...recalling, offers: { ...recalling.offers, planes: planes && keepingPlanes(planes) } };
}

export async function transformKeeping(
  request: KeepingRequest,
  host: Host,
): Promise<EncodedImage | OtherPart> {
  const { kept } = host;
  try {
    return await transformImage(request, host, ({ codec, image }) =>
      kept && codec.reader?.isDear ? keeping(image, request.key, kept) : image,
    );
  } catch (error) {
    if (error instanceof KeyTaken) return { otherPart: error.message };
    throw error;
  }
}
