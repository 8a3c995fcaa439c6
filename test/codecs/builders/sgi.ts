import { be16, be32, bytes, zeros } from '../../support/bytes.ts';

export function file(
  { rle = 0, size = 1, dimensions = 3, width = 2, height = 1, planes = 1, white = 255, content = 0 },
  ...data
) {
  const header = [
    be16(474),
    rle,
    size,
    be16(dimensions, width, height, planes),
    be32(0, white),
    zeros(84),
    be32(content),
  ];
  return bytes(header, zeros(404), data);
}
