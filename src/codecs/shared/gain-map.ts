import { bytesOf, channelsFor, isGrey, type Raster } from '../../base/raster.ts';
import type { MetadataBlocks } from '../../metadata/blocks.ts';
import { APPLE_GAIN_MAP, readAppleCurve, withCommonLevels } from '../../metadata/gain-map/apple.ts';
import { readIsoCurve } from '../../metadata/gain-map/iso.ts';
import { readXmpCurve } from '../../metadata/gain-map/xmp.ts';
import { readXmp } from '../../metadata/xmp/read.ts';
import { withChannels, withSampleType } from '../../operations/convert.ts';
import type { SourceGainMap, SourceImage } from '../reader.ts';

/** The metadata that may mark a further picture in a file as a gain map. */
export interface Marks {
  readonly iso?: Uint8Array;
  readonly xmp?: Uint8Array;
  /** The HDR picture's profile, where the container keeps it apart from the map. */
  readonly icc?: Uint8Array;
  /** Its container calls it Apple's gain map. */
  readonly isApple?: boolean;
}

/** Undefined unless the marks are those of a gain map. `photo` is the metadata of the picture that it belongs to. */
export async function openGainMap(
  { iso, xmp, icc, isApple }: Marks,
  photo: MetadataBlocks,
  open: () => Promise<SourceImage>,
): Promise<SourceGainMap | undefined> {
  const packet = readXmp({ xmp })?.packet;
  const common = (iso && readIsoCurve(iso)) ?? (packet && readXmpCurve(packet));
  const saysApple =
    isApple || (xmp && [APPLE_GAIN_MAP, 'HDRGainMapVersion'].some((mark) => bytesOf(xmp).includes(mark)));
  const curve = common ?? (saysApple ? readAppleCurve(photo, packet) : undefined);
  if (!curve) return undefined;
  const image = await open();
  const plain = (raster: Raster) =>
    withChannels(withSampleType(raster, 'uint8'), channelsFor(isGrey(raster.channels) || !common, false));
  return {
    header: image.header,
    async decode() {
      const raster = plain(await image.decode());
      if (!common) return { curve, raster: withCommonLevels(raster, curve) };
      return { curve, raster, icc: icc ?? image.metadata().icc };
    },
  };
}
