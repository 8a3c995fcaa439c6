import { attempt } from '../../base/attempt.ts';
import { latin1, uint16s } from '../../bytes/big-endian.ts';
import { ByteReader, hasText } from '../../bytes/byte-reader.ts';
import { JPEG_MARKER, type JpegSegment, writeJpegSegment } from '../../containers/jpeg-segments.ts';
import type { Density } from '../../metadata/blocks.ts';
import { INCHES } from '../../metadata/changes.ts';
import { tagDensity } from '../../metadata/density.ts';

const JFIF = 'JFIF\0';
const JFIF_VERSION = 0x0102;

export const isJfif = ({ marker, data }: JpegSegment): boolean =>
  marker === JPEG_MARKER.app0 && hasText(data, 0, JFIF);

/** JFIF numbers its units one lower than TIFF does. */
export function jfifDensity(segments: readonly JpegSegment[]): Density | undefined {
  const jfif = segments.find(isJfif);
  if (!jfif) return undefined;
  return attempt(() => {
    const reader = new ByteReader(jfif.data, 'JPEG').skip(JFIF.length + 2);
    const unit = reader.u8() + 1;
    return tagDensity(reader.u16(), reader.u16(), unit);
  });
}

/** A JFIF segment with no thumbnail. It holds whole dots per inch. */
export function jfifSegment({ x, y }: Density): Buffer {
  const dots = [x, y].map((dpi) => Math.min(0xffff, Math.max(1, Math.round(dpi))));
  const fields = [uint16s(JFIF_VERSION), Uint8Array.of(INCHES - 1), uint16s(...dots, 0)];
  return writeJpegSegment(JPEG_MARKER.app0, latin1(JFIF), ...fields);
}
