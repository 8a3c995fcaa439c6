import { damaged } from '../../base/errors.ts';
import type { Size } from '../../base/raster.ts';
import { allJpegSegments, START_OF_IMAGE } from '../../containers/jpeg-segments.ts';
import { decodeInSpace } from '../../sharp/decode.ts';

/** A JPEG stream inside another format, which decides what its components mean. */
interface JpegTile extends Size {
  readonly format: string;
  readonly data: Uint8Array;
  /** A stream that holds only the tables which several tiles share. */
  readonly tables?: Uint8Array;
  readonly components: number;
  /** Whether the first three components are YCbCr, to be turned into RGB. Otherwise they come as stored. */
  readonly yCbCr: boolean;
}

/** Adobe's APP14 segment, which tells the decoder what to do instead of leaving it to guess. */
function adobeSegment({ components, yCbCr }: JpegTile): Buffer {
  const transform = yCbCr ? components - 2 : 0;
  return Buffer.from([0xff, 0xee, 0, 14, ...Buffer.from('Adobe'), 0, 100, 0, 0, 0, 0, transform]);
}

/** Four components pass through the decoder as inverted CMYK. The YCC transform inverts three of them back. */
function uninvert(samples: Uint8Array, yCbCr: boolean): void {
  for (let i = yCbCr ? 3 : 0; i < samples.length; i += yCbCr ? 4 : 1) samples[i] = 255 - samples[i];
}

/** Interleaved samples, `width` to a row. The stream may hold fewer rows than `height`, but never more. */
export async function decodeJpegTile(tile: JpegTile): Promise<Uint8Array> {
  const { format, data, tables, width, components, yCbCr } = tile;
  const shared = tables?.subarray(2, -2) ?? new Uint8Array();
  const stream = Buffer.concat([START_OF_IMAGE, adobeSegment(tile), shared, data.subarray(2)]);
  // Refuses a flood of scans.
  allJpegSegments(stream);
  const space = (['b-w', 'b-w', 'srgb', 'cmyk'] as const)[components - 1];
  const { data: samples, ...info } = await decodeInSpace(stream, space, tile).catch((error) => {
    throw damaged(format, 'a JPEG tile cannot be decoded', error);
  });
  if (info.width !== width || info.channels !== components) {
    throw damaged(format, 'a JPEG tile has the wrong shape');
  }
  if (components === 4) uninvert(samples, yCbCr);
  return samples;
}
