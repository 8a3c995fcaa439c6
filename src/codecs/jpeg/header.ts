import { damaged, unsupported } from '../../base/errors.ts';
import { ByteReader } from '../../bytes/byte-reader.ts';
import { allJpegSegments, JPEG_MARKER, type JpegSegment } from '../../containers/jpeg-segments.ts';
import type { MetadataBlocks } from '../../metadata/blocks.ts';
import { exifDensity } from '../../metadata/density.ts';
import { orientationOf } from '../../metadata/orientation.ts';
import type { Header } from '../reader.ts';
import { checkSize } from '../shared/sizes.ts';
import { stillHeader } from '../shared/still.ts';
import { jfifDensity } from './jfif.ts';

/** Start-of-frame markers (T.81, table B.1), by their coding process. */
const FRAMES = {
  sequential: [0xc0, 0xc1, 0xc9],
  progressive: [0xc2, 0xca],
  lossless: [0xc3],
  'arithmetic lossless': [0xcb],
  hierarchical: [0xc5, 0xc6, 0xc7, 0xcd, 0xce, 0xcf],
};

const MODELS: Partial<Record<number, Header['colourModel']>> = { 1: 'grey', 3: 'rgb', 4: 'cmyk' };

const COEFFICIENT_BYTES = 2;

const COEFFICIENTS = 64;

/** Whether the scans bring every coefficient of every component down to its last bit (T.81, B.2.3). */
export function coverPicture(segments: readonly JpegSegment[], components: number): boolean {
  const finished = new Set<number>();
  for (const { marker, data: scan } of segments) {
    if (marker !== JPEG_MARKER.startOfScan) continue;
    const [first, last, bits] = scan.subarray(-3);
    if ((bits & 15) !== 0) continue;
    for (let i = 0; i < Math.min(scan[0], components); i++) {
      for (let k = first; k <= Math.min(last, COEFFICIENTS - 1); k++)
        finished.add(scan[1 + 2 * i] * COEFFICIENTS + k);
    }
  }
  return finished.size === components * COEFFICIENTS;
}

/** `segments` end with the first scan. Where there are more scans, it gives all segments too. */
export function readJpegHeader(
  bytes: Buffer,
  segments: readonly JpegSegment[],
  blocks: MetadataBlocks,
): { header: Header; frame: JpegSegment; allSegments?: JpegSegment[] } {
  const frame = segments.find(({ marker }) =>
    Object.values(FRAMES).some((markers) => markers.includes(marker)),
  );
  const scan = segments.at(-1);
  if (!frame || scan?.marker !== JPEG_MARKER.startOfScan)
    throw damaged('JPEG', 'it ends before its picture starts');
  const fields = new ByteReader(frame.data, 'JPEG');
  const precision = fields.u8();
  const height = fields.u16();
  const width = fields.u16();
  const components = fields.u8();
  const colourModel = MODELS[components];
  for (const process of ['arithmetic lossless', 'hierarchical'] as const) {
    if (FRAMES[process].includes(frame.marker)) throw unsupported('JPEG', `${process} coding`);
  }
  const isLossless = FRAMES.lossless.includes(frame.marker);
  if (!colourModel || !(isLossless ? precision >= 2 && precision <= 16 && components <= 3 : precision === 8))
    throw unsupported('JPEG', `${components} components of ${precision} bits`);
  checkSize('JPEG', { width, height });
  // With several scans, libjpeg holds every coefficient of the picture until the last.
  const severalScans = FRAMES.progressive.includes(frame.marker) || scan.data[0] < components;
  const header = stillHeader({
    width,
    height,
    channels: components === 1 ? 1 : 3,
    sampleType: precision > 8 ? 'uint16' : 'uint8',
    bitsPerPixel: precision * components,
    colourModel,
    orientation: orientationOf(blocks),
    // EXIF outranks JFIF, which many encoders write without being told a resolution.
    density: exifDensity(blocks) ?? jfifDensity(segments),
    scratchPerPixel: severalScans ? COEFFICIENT_BYTES * components : 0,
  });
  return { header, frame, allSegments: severalScans ? allJpegSegments(bytes) : undefined };
}
