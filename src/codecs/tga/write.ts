import { LAYOUTS } from '../../base/layout.ts';
import type { Raster } from '../../base/raster.ts';
import { ByteWriter } from '../../bytes/byte-writer.ts';
import { packBgr, packHighColour } from '../../packing/pack-pixels.ts';
import { rowOf } from '../../packing/pixel-formats.ts';
import { compressRuns, FLAGGED_REPEATS } from '../../packing/runs.ts';
import type { EncodeSettings } from '../writer.ts';
import { ATTRIBUTES, writeExtension } from './extension.ts';
import { DESCRIPTOR, IMAGE_TYPE, RUN_LENGTH } from './header.ts';

/** Run-length coded and top row first, since ImageMagick 6 leaves the other order upside down. */
export function writeTarga(raster: Raster, { layout }: EncodeSettings): Uint8Array {
  const { width, height, palette = [] } = raster;
  const { channels, indexBits, packedBits } = LAYOUTS[layout];
  const directType = channels === 1 ? IMAGE_TYPE.grey : IMAGE_TYPE.rgb;
  const unit = indexBits ? 1 : packedBits ? 2 : channels;
  const file = new ByteWriter('little');
  file.u8(0, indexBits ? 1 : 0, (indexBits ? IMAGE_TYPE.mapped : directType) + RUN_LENGTH);
  file.u16(0, palette.length).u8(indexBits ? 24 : 0);
  file.u16(0, 0, width, height).u8(unit * 8, DESCRIPTOR.topDown | (channels === 4 ? 8 : 0));
  for (const [red, green, blue] of palette) file.u8(blue, green, red);

  const stored = new Uint8Array(width * unit);
  for (let y = 0; y < height; y++) {
    const row = rowOf(raster, y);
    if (unit === 1) stored.set(row);
    else if (packedBits) packHighColour(row, packedBits[1], stored);
    else packBgr(row, channels, stored);
    file.bytes(compressRuns(FLAGGED_REPEATS, stored, { unit }));
  }
  writeExtension(file, channels === 4 ? ATTRIBUTES.alpha : ATTRIBUTES.absent);
  return file.written;
}
