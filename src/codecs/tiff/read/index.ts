import { attempt } from '../../../base/attempt.ts';
import { toOrientation } from '../../../base/orientation.ts';
import { channelsFor } from '../../../base/raster.ts';
import type { RowStream } from '../../../base/rows.ts';
import { readTiffHeader } from '../../../containers/ifd.ts';
import { COMPRESSION, FAX_COMPRESSIONS, PHOTOMETRIC, TIFF_TAG } from '../../../containers/tiff-tags.ts';
import type { Density } from '../../../metadata/blocks.ts';
import { extractFromTiff } from '../../../metadata/containers/tiff.ts';
import { tagDensity } from '../../../metadata/density.ts';
import type { Header, SourceImage } from '../../reader.ts';
import { declining, withOwnRows } from '../../shared/declined.ts';
import { decodedInBands, openWithSharp } from '../../shared/delegated.ts';
import { checkSize } from '../../shared/sizes.ts';
import { stillHeader } from '../../shared/still.ts';
import { fileOfPage } from './alone.ts';
import { findAlpha, MODELS, readColours } from './colour.ts';
import { decodePage, isDirect, rowsOfPage, samplesUsed } from './decode.ts';
import { withSquarePixels } from './fax.ts';
import { decodeLogL, decodeLogLuv } from './log-luv.ts';
import { Page, SAMPLE_FORMAT } from './page.ts';
import { pageOffsets } from './pages.ts';
import { checkSamples } from './samples.ts';

/** Only libtiff has the fax codes, NeXT's, ThunderScan and WebP, so those always go to sharp. */
const ONLY_IN_SHARP = [...FAX_COMPRESSIONS, 32766, 32809, 50001];
const ALSO_IN_SHARP: readonly number[] = [
  COMPRESSION.none,
  COMPRESSION.lzw,
  COMPRESSION.jpeg,
  COMPRESSION.deflate,
  COMPRESSION.oldDeflate,
  COMPRESSION.packBits,
];

/** sharp converts samples faster and forgives more damage, but refuses many kinds of TIFF, and misreads signed, 32-bit, float, Lab and planar ones. */
function suitsSharp(page: Page): boolean {
  const { bits, samples, compression, photometric, planar } = page;
  if (ONLY_IN_SHARP.includes(compression)) return true;
  if (!ALSO_IN_SHARP.includes(compression) || page.format !== SAMPLE_FORMAT.unsigned) return false;
  if (planar || photometric >= PHOTOMETRIC.lab) return false;
  if (photometric === PHOTOMETRIC.yCbCr) return compression === COMPRESSION.jpeg;
  const extras = samples - (MODELS[photometric]?.samples ?? 1);
  // sharp takes any extra channel for alpha.
  const takesAlpha =
    (photometric === PHOTOMETRIC.grey || photometric === PHOTOMETRIC.rgb) &&
    findAlpha(page, samples - extras) !== undefined;
  if (bits === 8 || bits === 16) return extras === 0 || (extras === 1 && takesAlpha);
  return samples === 1 && [1, 2, 4].includes(bits);
}

function densityOf(page: Page): Density | undefined {
  const [[x], [y], [unit]] = [TIFF_TAG.xResolution, TIFF_TAG.yResolution, TIFF_TAG.resolutionUnit].map(
    (tag) => page.numbers(tag, 1),
  );
  return tagDensity(x, y, unit);
}

/** The facts that come from the tags, whichever decoder reads the pixels. */
type Common = Pick<Header, 'orientation' | 'frames' | 'density'>;

function openPage(page: Page, common: Common): Omit<SourceImage, 'metadata'> {
  checkSamples(page);
  const colours = readColours(page);
  const unused = page.samples - samplesUsed(colours).length;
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
    decode: async () => decodePage(page, colours),
    warnings: () =>
      unused > 0 ? [`The TIFF is read without ${unused} of its ${page.samples} channels.`] : [],
    offers: { rows: attempt(() => rowsOfPage(page, colours)) },
  };
}

/** Where the stored samples need no converting, our decoder is faster than sharp. */
function directRows(page: Page): RowStream | undefined {
  const colours = readColours(page);
  checkSamples(page);
  return isDirect(page, colours) ? rowsOfPage(page, colours) : undefined;
}

async function openPixels(
  page: Page,
  common: Common,
  metadata: SourceImage['metadata'],
): Promise<SourceImage> {
  if (page.photometric === PHOTOMETRIC.logL || page.photometric === PHOTOMETRIC.logLuv) {
    const isGrey = page.photometric === PHOTOMETRIC.logL;
    const header = stillHeader({
      width: page.width,
      height: page.height,
      channels: isGrey ? 1 : 3,
      sampleType: 'float32',
      linearLight: true,
      bitsPerPixel: isGrey ? 16 : 32,
      ...common,
    });
    return { header, metadata, decode: async () => (isGrey ? decodeLogL(page) : await decodeLogLuv(page)) };
  }
  if (!suitsSharp(page)) return { ...openPage(page, common), metadata };
  const blockRows = page.number(page.tiled ? TIFF_TAG.tileLength : TIFF_TAG.rowsPerStrip, 0) || page.height;
  const image = decodedInBands(await openWithSharp('TIFF', fileOfPage(page), 0, metadata), blockRows);
  // sharp expands a palette without saying that there was one.
  const colourModel = MODELS[page.photometric]?.model ?? image.header.colourModel;
  const bySharp = {
    ...image,
    header: { ...image.header, ...common, colourModel, bitsPerPixel: page.bits * page.samples },
  };
  const rows = attempt(() => directRows(page));
  return rows?.channels === image.header.channels ? withOwnRows(bySharp, declining(rows)) : bySharp;
}

export async function openTiff(bytes: Buffer, wanted: number): Promise<SourceImage> {
  const structure = readTiffHeader(bytes);
  const offsets = pageOffsets(structure);
  const index = wanted < offsets.length ? wanted : 0;
  const page = new Page(structure, offsets[index]);
  checkSize('TIFF', page);
  const orientation = toOrientation(page.number(TIFF_TAG.orientation, 1));
  const common: Common = { orientation, frames: offsets.length, density: densityOf(page) };
  // Where a thumbnail comes first, it is that directory which describes the picture.
  const metadata = () => ({
    ...(index === 0 && extractFromTiff(bytes)),
    ...(page.offset !== structure.first && extractFromTiff(bytes, page.offset)),
  });
  return withSquarePixels(await openPixels(page, common, metadata));
}
