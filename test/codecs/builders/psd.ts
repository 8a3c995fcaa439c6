import { be16, be32, be64, bytes, hex, zeros } from '../../support/bytes.ts';

const sized = (length, ...parts) => bytes(length(bytes(parts).length), parts);

export const resource = (id, data) => bytes('8BIM', be16(id, 0), sized(be32, data), zeros(data.length % 2));

export const block = (key, data) => bytes('8BIM', key, sized(be32, data));

export const raw = (samples) => bytes(be16(0), hex(samples));

export function file(
  { large, planes = 1, width = 2, height = 1, depth = 8, mode = 1, table = [], resources = [], layers = [] },
  data,
) {
  const header = [
    '8BPS',
    be16(large ? 2 : 1),
    zeros(6),
    be16(planes),
    be32(height, width),
    be16(depth, mode),
  ];
  return bytes(header, sized(be32, table), sized(be32, resources), sized(large ? be64 : be32, layers), data);
}

/** `planes` maps channel numbers to raw samples. */
export function layer({
  box = [0, 0, 1, 2],
  planes = {},
  blend = 'norm',
  opacity = 255,
  hidden,
  mask = [],
  blocks = [],
}) {
  const channels = Object.entries(planes).map(([id, samples]) => [be16(Number(id)), raw(samples)]);
  const record = [be32(...box), be16(channels.length), channels.map(([id, data]) => [id, be32(data.length)])];
  const extra = sized(be32, sized(be32, mask), be32(0), 1, 'L\0\0', blocks);
  return {
    record: [record, '8BIM', blend, opacity, 0, hidden ? 2 : 0, 0, extra],
    data: channels.map(([, data]) => data),
  };
}

export const layerSection = (sign, ...layers) =>
  sized(
    be32,
    be16(sign * layers.length),
    layers.map(({ record }) => record),
    layers.map(({ data }) => data),
  );
