import { tiffOf } from '../../support/tiffs.ts';

const TAGS = {
  width: 256,
  height: 257,
  bits: 258,
  compression: 259,
  photometric: 262,
  orientation: 274,
  samples: 277,
  planar: 284,
  predictor: 317,
  palette: 320,
  tileWidth: 322,
  tileHeight: 323,
  extras: 338,
  format: 339,
};

export function fileOf(facts, blocks, order = 'big') {
  const all = Object.entries({ width: 2, height: 1, photometric: 1, ...facts });
  return tiffOf(Object.fromEntries(all.map(([name, value]) => [TAGS[name], value])), blocks, order);
}
