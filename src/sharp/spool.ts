import { closeSync, fstatSync, openSync } from 'node:fs';
import type { Sharp } from 'sharp';
import { type OpenSpool, type PixelShape, pixelBytesOf } from '../base/rows.ts';
import { openScratchFile } from '../base/scratch-file.ts';
import { spaceFor } from './pixels.ts';

/** In libvips's own format, the rows follow a header of this size. */
const HEADER_BYTES = 64;
const POLL_MS = 2;

/**
 * Decodes to a temporary file, which unlike sharp's raw output holds only a few rows at a time.
 * Any failure gives undefined: the decode into memory then succeeds, or reports the fault.
 */
export async function spoolWithSharp(image: Sharp, shape: PixelShape): Promise<OpenSpool | undefined> {
  const file = openScratchFile('.v');
  if (!file) return undefined;
  const { width, height, channels, type } = shape;
  const spool = { width, height, channels, type, descriptor: file.descriptor, offset: HEADER_BYTES };
  const written = () => fstatSync(file.descriptor).size;
  // libvips needs the name for its extension, but only until it has opened the file.
  const watch = setInterval(() => {
    if (written() === 0) return;
    clearInterval(watch);
    // libvips truncates the file as it opens it, which makes ext4 write it to disk at the next close. Closing it now, while
    // it is empty, avoids that cost.
    closeSync(openSync(file.hide(), 'r'));
  }, POLL_MS);
  const info = await image
    .toColourspace(spaceFor(channels, type))
    .toFile(file.name)
    .catch(() => undefined);
  clearInterval(watch);
  file.hide();
  const asPlanned = info?.width === width && info.height === height && info.channels === channels;
  if (asPlanned && written() >= HEADER_BYTES + width * height * pixelBytesOf(spool))
    return { spool, close: file.close };
  file.close();
  return undefined;
}
