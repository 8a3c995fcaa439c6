import { isDeepStrictEqual } from 'node:util';
import { unsupported } from '../../base/errors.ts';
import type { Raster } from '../../base/raster.ts';
import { Canvas } from './canvas.ts';
import { drawPixMap, drawQuickTime, readPlacement } from './draw-bitmaps.ts';
import { drawLine, drawShape } from './draw-shapes.ts';
import { drawText, type TextCache, UNDRAWN_FACES } from './draw-text.ts';
import { FORMAT, type PictFile } from './header.ts';
import { OP, type Operation, operations } from './opcodes.ts';
import { Port } from './port.ts';
import { readQuickTimePicture } from './quicktime.ts';
import type { Rect } from './rect.ts';
import { readRegion } from './shapes.ts';

const STEPS_PER_OPERATION = 100;

/** Any operation but a bitmap or text. */
function perform(operation: Operation, port: Port, canvas: Canvas): void {
  const { code, body, pixels } = operation;
  if (pixels) canvas.spend(pixels.rows.length * 512);
  if (code === OP.clip) canvas.clip = readRegion(body, canvas.spend);
  else if (code === OP.origin) canvas.moveOrigin({ x: body.i16(), y: body.i16() });
  else if (code >= OP.line && code <= OP.shortLineFrom) drawLine(operation, port, canvas);
  else if (code >= OP.rect && code < OP.plainBits) drawShape(operation, port, canvas);
  else if (code === OP.highlightMode) throw unsupported(FORMAT, 'highlighting');
  else port.update(operation);
}

/** Plays a picture's operations on a white page. */
export async function drawPicture(
  picture: PictFile,
  channels: 3 | 4,
  warnings: Set<string>,
): Promise<Raster> {
  const [port, canvas] = [new Port(), new Canvas(picture.frame, channels)];
  const texts: TextCache = new Map();
  let covered: Rect | undefined;
  for (const operation of operations(picture)) {
    const { code, body, pixels } = operation;
    const justCovered = covered;
    covered = undefined;
    canvas.spend(STEPS_PER_OPERATION);
    if (code === OP.compressedQuickTime) {
      const compressed = readQuickTimePicture(body);
      await drawQuickTime(compressed, port, canvas);
      covered = compressed.target;
    } else if (pixels && code >= OP.plainBits) {
      const placement = readPlacement(operation);
      // A bitmap that follows a QuickTime picture in the same place is only a fallback for machines without QuickTime.
      if (!isDeepStrictEqual(placement.target, justCovered)) drawPixMap(pixels, placement, port, canvas);
    } else if (code >= OP.text && code <= OP.textRightAndDown) {
      if (port.face & UNDRAWN_FACES)
        warnings.add("The PICT's text is drawn without its outline, shadow or spacing.");
      await drawText(operation, port, canvas, texts);
    } else {
      perform(operation, port, canvas);
    }
  }
  if (!canvas.marked)
    throw unsupported(FORMAT, 'no QuickDraw drawing within its frame, only comments or PostScript');
  return canvas.raster;
}
