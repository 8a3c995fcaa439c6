import { attempt } from '../../base/attempt.ts';
import type { SourceImage } from '../reader.ts';
import { checkSize } from '../shared/sizes.ts';
import { stillHeader } from '../shared/still.ts';
import { readComments } from './comments.ts';
import { drawPicture } from './draw.ts';
import { FORMAT, type PictFile, readPictFile } from './header.ts';
import { OP, operations } from './opcodes.ts';
import { hasAlphaPlane } from './pixmap.ts';
import { readQuickTimePicture } from './quicktime.ts';
import { sizeOf } from './rect.ts';

/** The depth of the deepest bitmap, or 0 if there is none. A depth of 32 means that one has alpha. */
function deepestBitmap(picture: PictFile): number {
  let deepest = 0;
  for (const { code, body, pixels } of operations(picture)) {
    if (pixels) deepest = Math.max(deepest, hasAlphaPlane(pixels.map) ? 32 : Math.min(pixels.map.bits, 24));
    if (code === OP.compressedQuickTime)
      deepest = Math.max(deepest, readQuickTimePicture(body).description.bits);
  }
  return deepest;
}

export async function openPict(bytes: Buffer): Promise<SourceImage> {
  const picture = readPictFile(bytes);
  const size = sizeOf(picture.frame);
  checkSize(FORMAT, size);
  const deepest = attempt(() => deepestBitmap(picture));
  const channels = deepest === 32 ? 4 : 3;
  const warnings = new Set<string>();
  return {
    header: stillHeader({ ...size, channels, bitsPerPixel: deepest || 24, density: picture.density }),
    metadata: () => readComments(picture),
    warnings: () => warnings,
    async decode() {
      // Damage was passed over so that the header could be judged. It is reported before the page is allocated.
      if (deepest === undefined) deepestBitmap(picture);
      return await drawPicture(picture, channels, warnings);
    },
  };
}
