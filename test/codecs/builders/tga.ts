import { bytes, hex, le16, le32, zeros } from '../../support/bytes.ts';

export function file({ type = 2, width = 2, height = 1, bits, descriptor = 0, map, pixels, attributes }) {
  const mapFields = map ? [le16(map.first, map.length), map.bits] : zeros(5);
  const head = [2, map ? 1 : 0, type, mapFields, le16(0, 0, width, height), bits, descriptor, 'id'];
  const body = bytes(head, hex(map?.entries ?? ''), hex(pixels));
  if (attributes === undefined) return body;
  const text = (value, length) => value.padEnd(length, '\0');
  const area = [
    le16(495),
    text('Ann', 41),
    text('One', 81),
    text('two', 243),
    le16(1, 31, 2005, 23, 59, 7),
    zeros(47),
    text('Paint', 41),
  ];
  return bytes(
    body,
    Buffer.concat([bytes(area)], 494),
    attributes,
    le32(body.length, 0),
    'TRUEVISION-XFILE.\0',
  );
}
