import { damaged } from '../../base/errors.ts';
import { GIF_TRAILER, gifBlocks } from '../../containers/gif-blocks.ts';
import { extractFromGif } from '../../metadata/containers/gif.ts';
import type { SourceImage } from '../codec.ts';
import { openWithSharp } from '../shared/delegated.ts';
import { CONTROL } from './palette.ts';

/** Past the first frame, the decoder shows what there is of a cut file without complaint. */
function checkWhole(file: Buffer): void {
  let frameIsDue = false;
  for (const block of gifBlocks(file))
    frameIsDue = block.kind === 'extension' && block.bytes[0] === CONTROL.label;
  if (frameIsDue && file.at(-1) !== GIF_TRAILER) throw damaged('GIF', 'it is cut short');
}

export async function openGif(bytes: Buffer, page: number): Promise<SourceImage> {
  const image = await openWithSharp('GIF', bytes, page, () => extractFromGif(bytes));
  return {
    ...image,
    async decode(request) {
      checkWhole(bytes);
      return image.decode(request);
    },
    async spool() {
      checkWhole(bytes);
      return image.spool?.();
    },
  };
}
