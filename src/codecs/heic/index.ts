import { attempt } from '../../base/attempt.ts';
import { damaged, unsupported } from '../../base/errors.ts';
import { channelsFor } from '../../base/raster.ts';
import { profileForCicp } from '../../colour/cicp-profile.ts';
import { profileModel } from '../../colour/matrix-profile.ts';
import { type HeifMeta, readHeifMeta } from '../../containers/heif-items.ts';
import { findBox, readBoxes } from '../../containers/iso-boxes.ts';
import { extractFromHeif } from '../../metadata/containers/heif.ts';
import { defineCodec } from '../codec.ts';
import type { SourceImage } from '../reader.ts';
import {
  alphaOf,
  brandsOf,
  inheritedProperties,
  isAvif,
  profileIn,
  shownSize,
  withAlphaTransformed,
} from '../shared/heif-images.ts';
import { openHeifPage } from '../shared/heif-page.ts';
import { BLACK_MATTE, removeMatte } from '../shared/matte.ts';
import { checkSize } from '../shared/sizes.ts';
import { stillHeader } from '../shared/still.ts';
import { readGrid } from './grid.ts';
import { decodeItem } from './libheif.ts';
import { readSequence } from './parameters.ts';
import { planesOfGrid } from './planes.ts';

/** The brands of HEVC pictures and sequences, then HEIF's general ones. */
const BRANDS = ['heic', 'heix', 'heim', 'heis', 'hevc', 'hevx', 'mif1', 'mif2', 'msf1'];

/** Offsets in the `hvcC` box, from ISO/IEC 14496-15. */
const CHROMA_FORMAT = 16;
const LUMA_DEPTH = 17;

const recognises = (bytes: Buffer): boolean =>
  !isAvif(bytes) && brandsOf(bytes).some((brand) => BRANDS.includes(brand));

function readMeta(bytes: Buffer): HeifMeta {
  const boxes = readBoxes(bytes);
  if (!findBox(boxes, 'meta') && findBox(boxes, 'moov'))
    throw unsupported('HEIC', 'video and no still picture');
  return readHeifMeta(bytes);
}

async function openItem(bytes: Buffer, meta: HeifMeta, id: number): Promise<SourceImage> {
  const size = shownSize(meta, id, 'HEIC');
  checkSize('HEIC', size);
  const properties = inheritedProperties(meta, id);
  const coding = findBox(properties, 'hvcC');
  if (!coding) throw unsupported('HEIC', 'a picture that is not coded in HEVC');
  if (coding.length <= LUMA_DEPTH) throw damaged('HEIC', 'its decoder settings are cut short');
  const bits = 8 + (coding[LUMA_DEPTH] & 7);
  const codePoints = findBox(properties, 'colr')
    ? undefined
    : attempt(() => readSequence(coding)?.codePoints);
  const icc = codePoints ? profileForCicp(...codePoints) : profileIn(properties);
  const grey = (coding[CHROMA_FORMAT] & 3) === 0 && !(icc && profileModel(icc) === 'rgb');
  const alpha = alphaOf(meta, id);
  const channels = channelsFor(grey, alpha !== 'none');
  const header = stillHeader({
    ...size,
    channels,
    sampleType: bits > 8 ? 'uint16' : 'uint8',
    bitsPerPixel: bits * channels,
    // libheif holds the decoded planes and their RGBA form.
    scratchPerPixel: bits > 8 ? 16 : 8,
  });
  return {
    header,
    metadata: () => ({ ...extractFromHeif(bytes), icc }),
    offers: { planes: channels === 3 ? attempt(() => planesOfGrid(readGrid(meta, id))) : undefined },
    async decode() {
      const raster = await decodeItem(withAlphaTransformed(bytes, meta, id), id, header);
      if (alpha === 'premultiplied') removeMatte(raster, BLACK_MATTE);
      return raster;
    },
  };
}

async function open(bytes: Buffer, page: number): Promise<SourceImage> {
  const meta = readMeta(bytes);
  return openHeifPage(meta, page, (id) => openItem(bytes, meta, id));
}

/** The container's own rotation is applied in decoding. EXIF's Orientation only repeats it, and is ignored. */
export const heic = defineCodec({
  name: 'heic',
  title: 'HEIC',
  mediaType: 'image/heic',
  extensions: ['heic', 'heif', 'hif'],
  reader: { recognises, open, nanosecondsPerPixel: 30, isDear: true },
});
