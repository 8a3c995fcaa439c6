import { hasAlpha, isGrey, type Raster } from '../../base/raster.ts';
import { uint16s } from '../../bytes/big-endian.ts';
import { writeBox } from '../../containers/iso-boxes.ts';
import type { EncodeSettings } from '../writer.ts';
import {
  CHANNEL_TYPE,
  densityBox,
  ENUMERATED,
  enumeratedColourBox,
  imageHeaderBox,
  JP2_OPENING,
} from './boxes.ts';
import { writeCodestream } from './encode.ts';

function alphaLastBox(channels: number): Buffer {
  const colours = Array.from({ length: channels - 1 }, (_, i) => uint16s(i, CHANNEL_TYPE.colour, i + 1));
  return writeBox('cdef', uint16s(channels), ...colours, uint16s(channels - 1, CHANNEL_TYPE.alpha, 0));
}

export async function encodeJp2(raster: Raster, settings: EncodeSettings): Promise<Uint8Array> {
  const header = writeBox(
    'jp2h',
    imageHeaderBox(raster, raster.channels, 8),
    enumeratedColourBox(isGrey(raster.channels) ? ENUMERATED.grey : ENUMERATED.srgb),
    ...(hasAlpha(raster.channels) ? [alphaLastBox(raster.channels)] : []),
    ...(settings.density ? [densityBox(settings.density)] : []),
  );
  const quality = settings.lossless || settings.quality === 100 ? undefined : settings.quality;
  return Buffer.concat([JP2_OPENING, header, writeBox('jp2c', await writeCodestream(raster, quality))]);
}
