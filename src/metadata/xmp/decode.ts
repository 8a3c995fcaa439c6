import { bytesOf } from '../../base/raster.ts';
import { decodeText } from '../text.ts';

function decodeUtf32(bytes: Buffer, little: boolean): string {
  const units = Buffer.alloc(bytes.length);
  let length = 0;
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const point = little ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
    if (point > 0xffff) length = units.writeUInt16LE(0xd7c0 + ((point >> 10) & 0x7ff), length);
    length = units.writeUInt16LE(point > 0xffff ? 0xdc00 + (point & 0x3ff) : point, length);
  }
  return units.toString('utf16le', 0, length);
}

/** A packet starts with a byte-order mark or an ASCII character, so its first bytes give its encoding away. */
export function decodePacket(packet: Uint8Array): string {
  const bytes = bytesOf(packet);
  const start = bytes.toString('hex', 0, 4);
  if (/^(fffe|..00)0000/.test(start)) return decodeUtf32(bytes, true);
  if (start.startsWith('0000')) return decodeUtf32(bytes, false);
  if (/^(fffe|..00)/.test(start)) return new TextDecoder('utf-16le').decode(bytes);
  if (/^(feff|00)/.test(start)) return new TextDecoder('utf-16be').decode(bytes);
  return decodeText(bytes);
}
