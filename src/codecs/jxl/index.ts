import { type Raster, sampleTypeOf } from '../../base/raster.ts';
import { hasText } from '../../bytes/byte-reader.ts';
import { profileToSrgb } from '../../colour/to-srgb.ts';
import { CODESTREAM_SIGNATURE, JXL_SIGNATURE } from '../../containers/jxl-boxes.ts';
import { embedInJxl } from '../../metadata/containers/jxl.ts';
import { spaceFor } from '../../sharp/pixels.ts';
import { defineCodec } from '../codec.ts';
import { qualityScale } from '../shared/looks.ts';
import { square } from '../shared/sizes.ts';
import type { EncodeSettings } from '../writer.ts';
import { FORMAT, withLibjxl } from './libjxl.ts';
import { openJxl } from './read.ts';

/** libjxl's own scale, which starts at 1. From 5 on it chooses the sizes of its blocks. */
const USUAL_EFFORT = 5;

/** The time for each pixel at each effort. */
const NANOSECONDS = [60, 60, 60, 60, 80, 250, 300, 400, 3000, 5000];

function encodeWith(
  frame: Raster,
  { quality, lossless = false, effort = USUAL_EFFORT, icc }: EncodeSettings,
) {
  const { data, width, height, channels } = frame;
  const type = sampleTypeOf(data);
  return withLibjxl(width * height, (vips, own) => {
    const pixels = own(
      vips.Image.newFromMemory(
        data,
        width,
        height,
        channels,
        vips.BandFormat[type === 'uint8' ? 'uchar' : 'ushort'],
      ),
    );
    const image = own(pixels.copy({ interpretation: spaceFor(channels, type) }));
    if (icc) image.setBlob('icc-profile-data', icc);
    return image.jxlsaveBuffer({ Q: quality, lossless, effort: Math.max(1, effort), keep: 'icc' });
  });
}

/** libjxl is stricter about profiles than we are. A picture in one that it refuses is written in sRGB. */
async function encode(frame: Raster, { icc, ...settings }: EncodeSettings): Promise<Uint8Array> {
  const profiled = icc && (await encodeWith(frame, { ...settings, icc }).catch(() => undefined));
  return profiled ?? encodeWith(icc ? await profileToSrgb(frame, icc) : frame, settings);
}

export const jxl = defineCodec({
  name: 'jxl',
  title: FORMAT,
  mediaType: 'image/jxl',
  extensions: ['jxl'],
  aliases: ['jpegxl', 'jpeg-xl'],
  reader: {
    recognises: (bytes) => hasText(bytes, 0, CODESTREAM_SIGNATURE) || hasText(bytes, 0, JXL_SIGNATURE),
    nanosecondsPerPixel: 30,
    isDear: true,
    open: openJxl,
  },
  writer: {
    bits: { 24: 'rgb8', 32: 'rgba8', 48: 'rgb16', 64: 'rgba16' },
    greys: ['grey8', 'grey16', 'greyAlpha8', 'greyAlpha16'],
    // The format's main level.
    maxSize: square(2 ** 18),
    qualityFor: qualityScale('jxl'),
    densityInExif: true,
    cost: ({ width, height }, { effort = USUAL_EFFORT }) => ({
      nanosecondsPerPixel: NANOSECONDS[effort],
      bytes: 64 * width * height,
    }),
    encode,
    embed: embedInJxl,
  },
});
