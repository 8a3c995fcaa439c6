import type { Raster } from '../../src/base/raster.ts';
import { codecNamed } from '../../src/codecs/registry.ts';
import { withChannels } from '../../src/operations/convert.ts';
import { errorsBetween } from '../../src/operations/perceptual/errors.ts';
import { fromPalette, toPalette } from '../../src/operations/to-palette.ts';
import { butteraugli } from './metrics.ts';
import { decodeToRgb, type Picture } from './pictures.ts';

interface Encoder {
  readonly codec: string;
  /** Those that are tried. They lie closer where the look changes faster. */
  readonly qualities: readonly number[];
}

export const ENCODERS: Record<string, Encoder> = {
  jpeg: { codec: 'jpeg', qualities: [10, 20, 35, 50, 65, 75, 85, 92, 97] },
  webp: { codec: 'webp', qualities: [1, 15, 45, 75, 82, 90, 99] },
  avif: { codec: 'avif', qualities: [12, 30, 48, 62, 76, 88, 97] },
  jp2: { codec: 'jp2', qualities: [4, 20, 55, 78, 90, 98] },
  jxl: { codec: 'jxl', qualities: [1, 12, 30, 55, 75, 88, 97] },
};

export interface Trial {
  readonly distance: number;
  readonly errors: readonly number[];
}

export interface Measured {
  readonly kind: string;
  /** By encoder, for each of its qualities. */
  readonly encoded: Record<string, Trial[]>;
  readonly quantized: Trial[];
}

const trialOf = async (original: Raster, other: Raster): Promise<Trial> => ({
  distance: await butteraugli(original, other),
  errors: errorsBetween(original, other),
});

export async function measurePicture({ kind, raster }: Picture): Promise<Measured> {
  const measured: Measured = { kind, encoded: {}, quantized: [] };
  for (const [name, { codec, qualities }] of Object.entries(ENCODERS)) {
    measured.encoded[name] = [];
    for (const quality of qualities) {
      const file = await codecNamed(codec)?.writer?.encode(raster, { layout: 'rgb8', quality });
      if (file) measured.encoded[name].push(await trialOf(raster, await decodeToRgb(file)));
    }
  }
  for (const colours of [32, 256]) {
    const indexed = toPalette(raster, { colours, quantizer: 'wu', dither: 'none', alpha: 'none' });
    measured.quantized.push(await trialOf(raster, withChannels(fromPalette(indexed), 3)));
  }
  return measured;
}
