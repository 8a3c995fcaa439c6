import { damaged, quote, unsupported } from '../../base/errors.ts';
import type { Orientation } from '../../base/orientation.ts';
import { createRaster, type Raster, type Size } from '../../base/raster.ts';
import { ByteReader } from '../../bytes/byte-reader.ts';
import { convertPrimariesInPlace } from '../../colour/light.ts';
import { type Chromaticities, sameChromaticities, XYZ_CHROMATICITIES } from '../../colour/primaries.ts';
import { scatterPlane } from '../../packing/planes.ts';
import { expandRuns } from '../../packing/runs.ts';
import type { SourceImage } from '../reader.ts';
import { checkRoom, checkSize } from '../shared/sizes.ts';
import { stillHeader } from '../shared/still.ts';
import { EXPONENT_BIAS, FORMAT, PLANES_MARK, RUNS, takesPlanes } from './format.ts';

/** The orientation for each pair of axes: the one that the rows step along, then the one within a row. Y points up. */
const ORIENTATIONS: Record<string, Orientation | undefined> = {
  '-Y+X': 1,
  '-Y-X': 2,
  '+Y-X': 3,
  '+Y+X': 4,
  '+X-Y': 5,
  '-X-Y': 6,
  '-X+Y': 7,
  '+X+Y': 8,
};

/** Programs append their command lines to the header. */
const LONGEST_HEADER = 2 ** 20;

/** The primaries of a file that states none. Every program shows them as sRGB's. */
const USUAL_PRIMARIES: Chromaticities = [0.64, 0.33, 0.29, 0.6, 0.15, 0.06, 1 / 3, 1 / 3];

/**
 * Reads uncompressed pixels. A pixel whose mantissas are all 1 repeats the pixel before it, and several of those in a
 * row give higher bytes of the count.
 */
function readPixels(reader: ByteReader, row: Uint8Array): void {
  for (let at = 0, unit = 1; at < row.length; ) {
    const pixel = reader.bytes(4);
    const isRun = pixel[0] === 1 && pixel[1] === 1 && pixel[2] === 1 && at > 0;
    const end = at + 4 * (isRun ? pixel[3] * unit : 1);
    if (!(end <= row.length)) throw damaged(FORMAT, 'a run passes the end of its row');
    if (!isRun) row.set(pixel, at);
    for (; isRun && at < end; at++) row[at] = row[at - 4];
    [at, unit] = [end, isRun ? unit * 256 : 1];
  }
}

const UNITS = new Float32Array(256).map((_, exponent) => exponent && 2 ** (exponent - EXPONENT_BIAS));

function decode(reader: ByteReader, { width, height }: Size): Raster {
  checkRoom(reader, 4 * height);
  const raster = createRaster({ width, height }, 3, 'float32');
  const [row, plane] = [new Uint8Array(4 * width), new Uint8Array(width)];
  for (let y = 0, to = 0; y < height; y++) {
    const [first, second, high, low] = reader.data.subarray(reader.position);
    if (takesPlanes(width) && first === PLANES_MARK && second === PLANES_MARK && high < 0x80) {
      if (256 * high + low !== width) throw damaged(FORMAT, 'a row is not of its width');
      reader.skip(4);
      for (let c = 0; c < 4; c++) {
        expandRuns(RUNS, reader, plane);
        scatterPlane(plane, row, c, 4);
      }
    } else readPixels(reader, row);
    for (let at = 0; at < row.length; at += 4)
      for (let c = 0; c < 3; c++) raster.data[to++] = row[at + c] * UNITS[row[at + 3]];
  }
  return raster;
}

/** `EXPOSURE` is left in the samples, since it is how the picture is meant to be seen. */
export async function openRadiance(bytes: Buffer): Promise<SourceImage> {
  const text = bytes.toString('latin1', 0, LONGEST_HEADER);
  const found = /\n\r?\n([+-][XY]) +(\d+) +([+-][XY]) +(\d+) *\r?\n/.exec(text);
  const orientation = found && ORIENTATIONS[found[1] + found[3]];
  if (!orientation) throw damaged(FORMAT, 'its header is cut short, or does not end with its size');
  const size = { width: Number(found[4]), height: Number(found[2]) };
  checkSize(FORMAT, size);
  const lines = text.slice(0, found.index).split('\n');
  const field = (name: string) =>
    lines
      .findLast((line) => line.startsWith(`${name}=`))
      ?.slice(name.length + 1)
      .trim();
  const format = field('FORMAT') ?? '32-bit_rle_rgbe';
  if (!/^32-bit_rle_(rgb|xyz)e$/.test(format))
    throw unsupported(FORMAT, `data of the format ${quote(format)}`);
  const stated = field('PRIMARIES')?.split(/\s+/, 8).map(Number);
  const own = stated && !sameChromaticities(stated, USUAL_PRIMARIES) ? stated : undefined;
  const chromaticities = format.endsWith('xyze') ? XYZ_CHROMATICITIES : own;
  return {
    header: stillHeader({
      ...size,
      orientation,
      channels: 3,
      sampleType: 'float32',
      linearLight: true,
      bitsPerPixel: 32,
    }),
    metadata: () => ({}),
    async decode() {
      const raster = decode(new ByteReader(bytes, FORMAT).seek(found.index + found[0].length), size);
      convertPrimariesInPlace(raster, chromaticities);
      return raster;
    },
  };
}
