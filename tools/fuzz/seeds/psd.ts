import { deflateSync } from 'node:zlib';
import { block, file, layer, layerSection, raw, resource } from '../../../test/codecs/builders/psd.ts';
import { be16, be32, bytes, hex, zeros } from '../../../test/support/bytes.ts';

const predicted = (data: string) => bytes(be16(3), deflateSync(hex(data)));
const section = (type: number) => layer({ box: [0, 0, 0, 0], blocks: block('lsct', be32(type)) });
const withoutComposite = (...layers: unknown[]) =>
  file({ resources: resource(1057, bytes(be32(1), 0)), layers: layerSection(1, ...layers) }, raw('ffff'));

export const psdSeeds = () => [
  file({ mode: 0, depth: 1, width: 3 }, raw('a0')),
  file({ mode: 2, table: zeros(768), resources: resource(1047, be16(1)) }, raw('0001')),
  file({ mode: 4, planes: 5, width: 1 }, raw('00ffffff 80')),
  file({ mode: 9, planes: 3, width: 1, depth: 16 }, raw('8000 8000 8000')),
  file({ large: true, layers: zeros(12) }, bytes(be16(1), be32(2), hex('ff07'))),
  file({ depth: 16 }, predicted('01ff 0102')),
  file({ depth: 32 }, predicted('3f01 4080 0000 0000')),
  file({ depth: 32, planes: 2, width: 1 }, raw('3f400000 3f000000')),
  withoutComposite(
    layer({ planes: { 0: '6464' } }),
    section(3),
    layer({ planes: { 0: '0000', '-2': '33' }, mask: [be32(0, 1, 1, 2), zeros(4)] }),
    section(1),
  ),
  withoutComposite(
    layer({ box: [-1, -1, 1, 1], planes: { 0: '0102 0304', '-1': 'ff80 40ff' }, opacity: 51 }),
  ),
];
