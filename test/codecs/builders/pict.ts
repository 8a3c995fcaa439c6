import { be16, be32, bytes, hex, zeros } from '../../support/bytes.ts';
import { imageDescription } from '../../support/quicktime.ts';

export const op = (code, ...data) => bytes(be16(code), data, zeros(bytes(data).length % 2));

/** A version 2 picture. Rectangles are top, left, bottom, right. */
export const picture = (frame, ...ops) =>
  bytes(be16(0, ...frame, 0x11, 0x2ff), op(0xc00, be32(-1), zeros(20)), ops, be16(0xff));

export const pixMap = (rowBytes, bounds, packType, bits, components) =>
  bytes(be16(0x8000 | rowBytes, ...bounds, 0, packType), zeros(12), be16(0, bits, components, 8), zeros(12));

export const packed = (...rows) => rows.map((row) => [hex(row).length, hex(row)]);

export const direct = (rowBytes, packType, bits, components, rows, box = [0, 0, 1, 2]) =>
  op(0x9a, be32(0xff), pixMap(rowBytes, box, packType, bits, components), be16(...box, ...box, 0), rows);

/** A one-bit bitmap, a word to the row. */
export const bitmap = (bounds, source, target, rows, { mode = 0, mask } = {}) =>
  op(mask ? 0x91 : 0x90, be16(2, ...bounds, ...source, ...target, mode), mask ?? [], be16(...rows));

export const region = (box, ...rows) => {
  const data = rows.length > 0 ? be16(...rows.flatMap((row) => [...row, 0x7fff]), 0x7fff) : zeros(0);
  return bytes(be16(10 + data.length, ...box), data);
};

/** A PNG of two pixels by one, drawn at row `top`. */
export function quickTime(data, top, skew = 0) {
  const matrix = be32(0x10000, skew, 0, 0, 0x10000, 0, 0, top * 0x10000, 0x40000000);
  const description = imageDescription({
    compressor: 'png ',
    width: 2,
    height: 1,
    depth: 24,
    dataSize: data.length,
  });
  const body = bytes(be16(0), matrix, zeros(12), be16(0, 0, 0, 1, 2), be32(0, 0), description, data);
  return op(0x8200, be32(body.length), body);
}
