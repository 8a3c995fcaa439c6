import { isUtf8 } from 'node:buffer';
import { bytesOf } from '../base/raster.ts';

/** Windows-1252's characters for the bytes from 0x80, where Latin-1 has control codes. */
const WINDOWS_EXTRAS = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Files seldom say how their text is encoded. Bytes that are valid UTF-8 hardly ever are so by chance. */
export function decodeText(bytes: Uint8Array): string {
  if (isUtf8(bytes)) return bytesOf(bytes).toString('utf8');
  const units = new Uint16Array(bytes);
  for (let i = 0; i < units.length; i++) {
    if (units[i] >= 0x80 && units[i] < 0xa0) units[i] = WINDOWS_EXTRAS.charCodeAt(units[i] - 0x80);
  }
  return bytesOf(units).toString('utf16le');
}
