import { TruesizeError } from '../../base/errors.ts';
import type { Layout } from '../../base/layout.ts';
import type { Codec } from '../../codecs/codec.ts';
import type { EncodeSettings, WriterInput } from '../../codecs/writer.ts';
import { write } from '../../codecs/writer.ts';
import type { Embedded } from '../../metadata/blocks.ts';
import type { Options } from '../../options/options.ts';
import { AUTO_DISTANCES, USUAL_LOOK } from '../../options/quality.ts';
import type { Write } from '../host.ts';
import { choicesFor, isLossy, type Writable } from '../plan/format.ts';
import { rastersOf } from '../run/run.ts';
import { chromaOf, encodeWithin } from './auto-quality.ts';

export interface Encoded extends Embedded {
  readonly format: Codec;
  readonly layout: Layout;
  /** The quality of a lossy file, on its writer's scale. */
  readonly quality?: number;
}

/** All that a file is made from, but its quality. */
export interface Encoding extends Pick<EncodeSettings, 'layout' | 'density' | 'icc'> {
  readonly format: Writable;
  readonly picture: WriterInput;
  readonly options: Options;
  readonly write?: Write;
  withMetadata(file: Uint8Array): Embedded;
}

/** Bisects, taking size to grow with quality. If nothing fits, it gives the file of the least quality. */
async function bestThatFits(
  encodeAt: (quality: number) => Promise<Encoded>,
  least: number,
  first: Encoded,
  maxBytes: number,
): Promise<Encoded> {
  const fits = ({ bytes }: Encoded) => bytes.length <= maxBytes;
  let best = first;
  if (fits(best)) return best;
  for (let [low, high] = [least, (first.quality ?? least) - 1]; low <= high; ) {
    const quality = Math.ceil((low + high) / 2);
    const file = await encodeAt(quality);
    if (fits(file) || !fits(best)) best = file;
    if (fits(file)) low = quality + 1;
    else high = quality - 1;
  }
  return best;
}

/** Encodes at the quality that the options ask for, or as near under it as `maxBytes` allows. */
export async function encodeAtQuality(encoding: Encoding): Promise<Encoded> {
  const { format, picture, options, layout, density, icc } = encoding;
  const { maxBytes, leastQuality = 1 } = options;
  const { writer } = format;
  const asked = options.qualities?.[format.name] ?? options.quality ?? USUAL_LOOK;
  const choices = choicesFor(format, options);
  const lossy = isLossy(writer, options);
  const qualityFor = (look: number) => Math.round(writer.qualityFor?.(look) ?? look);

  async function encodeAt(quality: number, subsampling = choices.subsampling): Promise<Encoded> {
    const settings = { ...choices, layout, density, icc, quality, subsampling };
    const file = await (encoding.write?.(format, picture, settings) ?? write(writer, picture, settings));
    return { ...encoding.withMetadata(file), format, layout, quality: lossy ? quality : undefined };
  }
  if (!lossy) return encodeAt(USUAL_LOOK);
  const { file, subsampling } =
    typeof asked === 'string'
      ? await encodeWithin(AUTO_DISTANCES[asked], rastersOf(picture), {
          qualityFor,
          encodeAt,
          chroma: chromaOf(writer, choices),
        })
      : { file: await encodeAt(choices.isLook ? qualityFor(asked) : asked) };
  if (maxBytes === undefined) return file;
  return bestThatFits((quality) => encodeAt(quality, subsampling), leastQuality, file, maxBytes);
}

export function checkFits({ bytes, quality }: Encoded, { maxBytes = Infinity, leastQuality }: Options): void {
  if (bytes.length <= maxBytes || leastQuality) return;
  const why = quality ? 'at the lowest quality' : 'and has no quality to lower';
  throw new TruesizeError(
    'max_bytes_unreachable',
    `The image does not fit in maxBytes=${maxBytes}: it takes ${bytes.length} bytes ${why}. Ask for a smaller size.`,
  );
}
