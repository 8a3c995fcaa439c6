import { unsupported } from '../../base/errors.ts';
import type { ByteReader } from '../../bytes/byte-reader.ts';
import { type ImageDescription, readImageDescription } from '../qtif/description.ts';
import { FORMAT } from './header.ts';
import { type Rect, readRect } from './rect.ts';

/** Which part of a bitmap goes where, and how. */
export interface Placement {
  readonly source: Rect;
  readonly target: Rect;
  readonly mode: number;
  /** A region's data, after its size. */
  readonly mask?: ByteReader;
}

export interface QuickTimePicture extends Placement {
  readonly description: ImageDescription;
  readonly data: Buffer;
}

/** Reads the fields that both QuickTime opcodes start with, and gives the mapping of their matrix. */
export function readTransform(body: ByteReader): (source: Rect) => Rect {
  body.skip(2);
  const [scaleX, skewY, , skewX, scaleY, , x, y] = Array.from({ length: 9 }, () => body.i32() / 65536);
  if (skewX !== 0 || skewY !== 0 || scaleX <= 0 || scaleY <= 0) {
    throw unsupported(FORMAT, 'a QuickTime picture that is turned or mirrored');
  }
  if (body.u32() > 0) throw unsupported(FORMAT, 'a QuickTime picture with a matte');
  body.skip(8);
  return ({ top, left, bottom, right }) => ({
    top: Math.round(top * scaleY + y),
    left: Math.round(left * scaleX + x),
    bottom: Math.round(bottom * scaleY + y),
    right: Math.round(right * scaleX + x),
  });
}

export function readQuickTimePicture(body: ByteReader): QuickTimePicture {
  const transform = readTransform(body);
  const [mode, source, maskSize] = [body.u16(), readRect(body), body.skip(4).u32()];
  const mask = maskSize > 0 ? body.section(maskSize).skip(2) : undefined;
  const description = readImageDescription(body);
  return { source, target: transform(source), mode, mask, description, data: body.bytes(body.remaining) };
}
