import { toOrientation } from '../../../base/orientation.ts';
import { channelsFor } from '../../../base/raster.ts';
import { readTiffHeader } from '../../../containers/ifd.ts';
import { COMPRESSION, PHOTOMETRIC, TIFF_TAG } from '../../../containers/tiff-tags.ts';
import type { Density } from '../../../metadata/blocks.ts';
import { extractFromTiff } from '../../../metadata/containers/tiff.ts';
import { tagDensity } from '../../../metadata/density.ts';
import type { Header, SourceImage } from '../../codec.ts';
import { openWithSharp } from '../../shared/delegated.ts';
import { checkSize } from '../../shared/sizes.ts';
import { stillHeader } from '../../shared/still.ts';
import { MODELS, readColours } from './colour.ts';
import { decodePage } from './decode.ts';
import { decodeLogLuv, LOG_LUV } from './log-luv.ts';
import { Page, pageOffsets, SAMPLE_FORMAT } from './page.ts';
import { checkSamples } from './samples.ts';

/** The fax codes, NeXT's, ThunderScan and WebP: only libtiff has them, and it has no trouble with them. */
const ONLY_IN_SHARP = [2, 3, 4, 32766, 32771, 32809, 50001];
const ALSO_IN_SHARP: readonly number[] = [
  COMPRESSION.none,
  COMPRESSION.lzw,
  COMPRESSION.jpeg,
  COMPRESSION.deflate,
  COMPRESSION.oldDeflate,
  COMPRESSION.packBits,
];

/** sharp is faster, but refuses many kinds of TIFF, and misreads signed, 32-bit, float, Lab and planar ones. */
function suitsSharp(page: Page): boolean {
  const { bits, samples, compression, photometric, planar } = page;
  if (ONLY_IN_SHARP.includes(compression)) return true;
  if (!ALSO_IN_SHARP.includes(compression) || page.format !== SAMPLE_FORMAT.unsigned) return false;
  if (planar || photometric >= PHOTOMETRIC.lab) return false;
  if (photometric === PHOTOMETRIC.yCbCr) return compression === COMPRESSION.jpeg;
  const extras = samples - (MODELS[photometric]?.samples ?? 1);
  const takesAlpha = photometric === PHOTOMETRIC.grey || photometric === PHOTOMETRIC.rgb;
  if (bits === 8 || bits === 16) return extras === 0 || (extras === 1 && takesAlpha);
  return samples === 1 && [1, 2, 4].includes(bits);
}

function densityOf(page: Page): Density | undefined {
  const [[x], [y], [unit]] = [TIFF_TAG.xResolution, TIFF_TAG.yResolution, TIFF_TAG.resolutionUnit].map(
    (tag) => page.numbers(tag, 1),
  );
  return tagDensity(x, y, unit);
}

/** What is read from the tags in the same way whoever decodes the pixels. */
type Common = Pick<Header, 'orientation' | 'frames' | 'density'>;

function openPage(page: Page, common: Common): Omit<SourceImage, 'metadata'> {
  checkSamples(page);
  const colours = readColours(page);
  return {
    header: {
      width: page.width,
      height: page.height,
      channels: channelsFor(colours.model === 'grey', colours.alpha !== 'none'),
      sampleType: colours.type,
      bitsPerPixel: page.bits * page.samples,
      colourModel: colours.model,
      ...common,
    },
    decode: async () => [await decodePage(page, colours)],
  };
}

/** A copy of the file that starts at another page. */
function startingAt({ structure: { bytes, big, order } }: Page, offset: number): Buffer {
  const copy = Buffer.from(bytes);
  const view = new DataView(copy.buffer, copy.byteOffset);
  if (big) view.setBigUint64(8, BigInt(offset), order === 'little');
  else view.setUint32(4, offset, order === 'little');
  return copy;
}

export async function openTiff(bytes: Buffer, wanted: number): Promise<SourceImage> {
  const structure = readTiffHeader(bytes);
  const offsets = pageOffsets(structure);
  const index = wanted < offsets.length ? wanted : 0;
  const page = new Page(structure, offsets[index]);
  checkSize('TIFF', page);
  const orientation = toOrientation(page.number(TIFF_TAG.orientation, 1));
  const common: Common = { orientation, frames: offsets.length, density: densityOf(page) };
  const metadata = () => extractFromTiff(bytes, index);
  // sharp reads the first page's header whichever is asked for, and may refuse that one.
  const fromPage = () => (index > 0 ? startingAt(page, offsets[index]) : bytes);
  if (page.photometric === LOG_LUV) {
    const { width, height } = page;
    const header = stillHeader({
      width,
      height,
      channels: 3,
      sampleType: 'float32',
      bitsPerPixel: 32,
      ...common,
    });
    return { header, metadata, decode: async () => [await decodeLogLuv(fromPage(), page)] };
  }
  if (!suitsSharp(page)) return { ...openPage(page, common), metadata };
  const image = await openWithSharp('TIFF', fromPage(), 0, metadata);
  // sharp expands a palette without saying that there was one.
  const colourModel = MODELS[page.photometric]?.model ?? image.header.colourModel;
  return {
    ...image,
    header: { ...image.header, ...common, colourModel, bitsPerPixel: page.bits * page.samples },
  };
}
