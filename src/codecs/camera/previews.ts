import { attempt } from '../../base/attempt.ts';
import type { Size } from '../../base/raster.ts';
import { JPEG_MARKER, JPEG_SIGNATURE } from '../../containers/jpeg-segments.ts';

export interface Preview extends Size {
  /** From its first byte to the end of the raw file. */
  readonly bytes: Buffer;
}

const PICTURE_FRAMES: readonly number[] = [
  JPEG_MARKER.baselineFrame,
  JPEG_MARKER.extendedFrame,
  JPEG_MARKER.progressiveFrame,
];

const MOST_SEGMENTS = 256;
const MOST_STARTS = 2 ** 16;

/** Each segment must lead straight to the next, which almost never happens by chance in a sensor's data. */
function previewAt(file: Buffer, start: number): Preview | undefined {
  let at = start + 2;
  for (
    let left = MOST_SEGMENTS;
    left > 0 && file[at] === 0xff && file[at + 1] >= JPEG_MARKER.baselineFrame;
    left--
  ) {
    const next = at + 2 + file.readUInt16BE(at + 2);
    if (PICTURE_FRAMES.includes(file[at + 1])) {
      const isColourPicture = file[at + 4] === 8 && file[at + 9] === 3 && file[next] === 0xff;
      return isColourPicture
        ? { height: file.readUInt16BE(at + 5), width: file.readUInt16BE(at + 7), bytes: file.subarray(start) }
        : undefined;
    }
    at = next;
  }
  return undefined;
}

/**
 * The JPEGs in a file, the largest first. Every maker lists them in a way of its own, so they are searched for.
 * `sensorStarts` are where the sensor's data lies, which in a lossy DNG is JPEG too.
 */
export function findPreviews(file: Buffer, sensorStarts: ReadonlySet<number>): Preview[] {
  const previews: Preview[] = [];
  const after = (at: number) => file.indexOf(JPEG_SIGNATURE, at + 1, 'latin1');
  for (let at = after(0), left = MOST_STARTS; at >= 0 && left > 0; at = after(at), left--) {
    const preview = sensorStarts.has(at) ? undefined : attempt(() => previewAt(file, at));
    if (preview) previews.push(preview);
  }
  return previews.sort((a, b) => b.width * b.height - a.width * a.height);
}

/** A camera's JPEG leaves out the sensor's margins, and may be cut to another shape, but keeps one side nearly whole. */
const FULL_SHARE = 0.9;

export const isFullSize = (preview: Size, sensor: Size): boolean =>
  [Math.max, Math.min].some(
    (side) => side(preview.width, preview.height) >= FULL_SHARE * side(sensor.width, sensor.height),
  );
