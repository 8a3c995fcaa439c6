import { unsupported } from '../../base/errors.ts';
import {
  type Channels,
  channelsFor,
  isGrey,
  type Raster,
  SAMPLE_TYPES,
  type SampleType,
} from '../../base/raster.ts';
import { profileToSrgb } from '../../colour/to-srgb.ts';
import { codestreamOf } from '../../containers/jxl-boxes.ts';
import { extractFromJxl } from '../../metadata/containers/jxl.ts';
import { exifDensity } from '../../metadata/density.ts';
import { withChannels, withSampleType } from '../../operations/convert.ts';
import type { SourceImage } from '../reader.ts';
import { splitFrames } from '../shared/delegated.ts';
import { BLACK_MATTE, removeMatte } from '../shared/matte.ts';
import { checkReplay } from '../shared/sizes.ts';
import { stillHeader } from '../shared/still.ts';
import { readImageMetadata } from './header.ts';
import { FORMAT, withLibjxl } from './libjxl.ts';

const TYPES: Partial<Record<string, SampleType>> = { uchar: 'uint8', ushort: 'uint16' };

/** libjxl's planes of floats, libvips's frame, and the copy that leaves the library. */
const SCRATCH_BYTES = 28;

const readFacts = (file: Buffer) =>
  withLibjxl(0, (vips, own) => {
    const image = own(vips.Image.jxlloadBuffer(file));
    const has = (field: string) => image.getTypeof(field) !== 0;
    return {
      width: image.width,
      height: image.height,
      bands: image.bands as Channels,
      sampleType: TYPES[image.format] ?? 'float32',
      bits: image.getInt('bits-per-sample'),
      frames: has('n-pages') ? image.getInt('n-pages') : 1,
      animation: has('delay')
        ? { delays: image.getArrayInt('delay'), loop: has('loop') ? image.getInt('loop') : 0 }
        : undefined,
      icc: has('icc-profile-data') ? new Uint8Array(image.getBlob('icc-profile-data')) : undefined,
    };
  });

/** The decoder turns the picture itself. As in HEIF, EXIF's Orientation only repeats that turn. */
export async function openJxl(file: Buffer, wanted: number): Promise<SourceImage> {
  // libvips fails on some orders of boxes, so it is given the bare codestream.
  const codestream = codestreamOf(file);
  const { bands, bits, icc, animation, ...facts } = await readFacts(codestream);
  const { extraChannels, firstExtra: first, deepened } = readImageMetadata(codestream);
  if (first === 'black ink') throw unsupported(FORMAT, 'CMYK');
  if (extraChannels > 1) throw unsupported(FORMAT, 'more than one channel besides its colours');
  const { width, height, frames, sampleType } = facts;
  const channels = channelsFor(isGrey(bands), first !== undefined && first !== 'other');
  const blocks = { ...extractFromJxl(file), ...(deepened ? { profileApplied: !!icc } : { icc }) };
  const header = stillHeader({
    ...facts,
    channels,
    bitsPerPixel: bits * bands,
    animation: frames > 1 ? animation : undefined,
    density: exifDensity(blocks),
    scratchPerPixel: SCRATCH_BYTES,
  });

  /** Decodes `n` frames from `page` on, stacked from top to bottom. */
  async function decodeStack(page: number, n: number): Promise<Raster> {
    checkReplay(FORMAT, [header], page);
    const { buffer, byteOffset } = await withLibjxl(width * height * n, (vips, own) =>
      own(
        vips.Image.jxlloadBuffer(deepened ?? codestream, { page, n, access: 'sequential' }),
      ).writeToMemory(),
    );
    const data = new SAMPLE_TYPES[deepened ? 'uint16' : sampleType].array(
      buffer as ArrayBuffer,
      byteOffset,
      width * height * n * bands,
    );
    const stack = withChannels({ width, height: height * n, channels: bands, data }, channels);
    if (first === 'premultiplied alpha') removeMatte(stack, BLACK_MATTE);
    return deepened && icc ? withSampleType(await profileToSrgb(stack, icc), sampleType) : stack;
  }
  return {
    header,
    metadata: () => blocks,
    decode: () => decodeStack(wanted, 1),
    async *frames() {
      yield* splitFrames(await decodeStack(0, frames), frames);
    },
  };
}
