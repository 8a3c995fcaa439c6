import { turnedSize, turnForOrientation } from '../base/orientation.ts';
import type { Raster, Size } from '../base/raster.ts';
import { sameSize } from '../base/raster.ts';
import type { SourceImage } from '../codecs/reader.ts';
import type { Overlay } from '../operations/operation.ts';
import { resample } from '../resample/resample.ts';
import type { Limits } from './limits.ts';
import { checkOutputPixels } from './limits.ts';
import { forDisplay } from './plan/tones.ts';
import { displayedSize } from './source/open.ts';

/** An opened image as an overlay. Nothing is decoded until a step asks for it. */
export function overlayOf(image: SourceImage, limits: Limits): Overlay {
  const { header, offers } = image;
  const own = displayedSize(header);

  function decodeFor(size: Size): Promise<Raster> {
    if (!offers?.drawing || sameSize(size, own)) return image.decode();
    const factor = Math.ceil((offers.drawing.leastSide ?? 1) / Math.max(size.width, size.height)) || 1;
    const drawn = { width: size.width * factor, height: size.height * factor };
    return offers.drawing.draw(turnedSize(drawn, turnForOrientation(header.orientation)), limits.maxMemory);
  }

  return {
    ...own,
    channels: header.channels,
    type: header.sampleType,
    async draw(size) {
      if (!sameSize(size, own)) checkOutputPixels('scaled overlay', size, 1, limits);
      const raster = await forDisplay(await decodeFor(size), image);
      return sameSize(raster, size) ? raster : resample(raster, size);
    },
  };
}
