import { deflateSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { psd } from '../../src/codecs/psd/index.ts';
import { be16, be32, bytes, hex, zeros } from '../support/bytes.ts';
import { expectRefused, samplesOf } from '../support/decoding.ts';
import { maxDifference, noise } from '../support/images.ts';
import { readPage } from '../support/readers.ts';
import { block, file, layer, layerSection, raw, resource } from './builders/psd.ts';

describe('colour modes', () => {
  it('reads a bitmap, where a set bit is black', async () => {
    expect(await samplesOf(psd, file({ mode: 0, depth: 1, width: 3 }, raw('a0')))).toEqual([0, 255, 0]);
  });

  it('reads a palette with a transparent entry', async () => {
    const table = [hex('0104'), zeros(254), hex('0205'), zeros(254), hex('0306'), zeros(254)];
    const image = file({ mode: 2, table, resources: resource(1047, be16(1)) }, raw('0001'));
    expect(await samplesOf(psd, image)).toEqual([1, 2, 3, 255, 4, 5, 6, 0]);
  });

  it.each([
    ['duotone as grey', { mode: 8, table: zeros(524) }, '0102', [1, 2]],
    ['16-bit RGB', { mode: 3, planes: 3, width: 1, depth: 16 }, '0102 0304 0506', [0x102, 0x304, 0x506]],
    ['32-bit grey', { depth: 32 }, '3f000000 40000000', [0.5, 2]],
  ])('reads %s', async (_, fields, data, expected) =>
    expect(await samplesOf(psd, file(fields, raw(data)))).toEqual(expected),
  );

  it('takes stored inks as inverted', async () => {
    const [white, cyan] = await Promise.all(
      ['ffffffff', '00ffffff'].map((inks) =>
        samplesOf(psd, file({ mode: 4, planes: 4, width: 1 }, raw(inks))),
      ),
    );
    expect(Math.min(...white)).toBeGreaterThan(250);
    expect([cyan[0] < 60, cyan[2] > 200]).toEqual([true, true]);
  });

  it('reads Lab: a lightness of 50.2 is the sRGB grey 119', async () => {
    const samples = await samplesOf(psd, file({ mode: 9, planes: 3, width: 1 }, raw('808080')));
    expect(maxDifference(samples, [119, 119, 119])).toBeLessThanOrEqual(1);
  });
});

describe('compression', () => {
  const zip = (method, data) => bytes(be16(method), deflateSync(hex(data)));
  it.each([
    ['PackBits', { height: 2 }, bytes(be16(1, 2, 3), hex('ff07 010102')), [7, 7, 1, 2]],
    ["PackBits with PSB's wider sizes", { large: true }, bytes(be16(1), be32(2), hex('ff07')), [7, 7]],
    ['PackBits whose last run is too long', {}, bytes(be16(1, 2), hex('fe07')), [7, 7]],
    ['ZIP', {}, zip(2, '0102'), [1, 2]],
    ['predicted ZIP', { height: 2 }, zip(3, '0102 05ff'), [1, 3, 5, 4]],
    ['predicted ZIP at 16 bits', { depth: 16 }, zip(3, '01ff 0102'), [0x1ff, 0x301]],
    ['predicted ZIP at 32 bits', { depth: 32 }, zip(3, '3f01 4080 0000 0000'), [1, 2]],
  ])('reads %s', async (_, fields, data, expected) =>
    expect(await samplesOf(psd, file(fields, data))).toEqual(expected),
  );

  it.each([
    [{}, bytes(be16(1, 2), hex('0007')), /cut short/],
    [{}, zip(2, '01'), /too little data/],
    [{}, zip(2, '010203'), /ZIP data/],
    [{ width: 16000, height: 16000 }, zip(2, '01'), /too little data/],
    [{ mode: 3 }, raw('0102'), /1 channels where its colour mode needs 3/],
  ])('refuses a bad file (%#)', (fields, data, message) =>
    expectRefused(psd, file(fields, data), 'damaged_image', message),
  );
});

describe('an extra channel', () => {
  const names = resource(1006, bytes(1, 'A'));
  const twoLayers = (sign) => layerSection(sign, layer({}), layer({}));
  // Black at alpha 51, laid over white, is 204.
  const read = (fields, data = 'cc 33') =>
    samplesOf(psd, file({ width: 1, planes: 2, ...fields }, raw(data)));

  it.each([
    ['the layer count is negative', { resources: names, layers: twoLayers(-1) }],
    ['a block says so', { resources: names, layers: [be32(0, 0), block('Mtrn', [])] }],
    ['its identifier is 0', { resources: [names, resource(1053, be32(0))] }],
    ['nothing describes it', {}],
  ])('is transparency, over a white matte, when %s', async (_, fields) =>
    expect(await read(fields)).toEqual([0, 51]),
  );

  it('is left out when it is a saved selection or a spot colour', async () => {
    expect(await read({ resources: names, layers: twoLayers(1) })).toEqual([204]);
  });

  it('leaves colours alone that are too dark to have been laid over white', async () => {
    expect(await read({}, '10 33')).toEqual([16, 51]);
  });

  it('keeps all 16 bits of faint pixels through a file of ours', async () => {
    const source = noise(9, 7, 4, 'uint16');
    expect(await samplesOf(psd, await psd.writer.encode(source, { layout: 'rgba16' }))).toEqual([
      ...source.data,
    ]);
  });
});

describe('a file without a composite', () => {
  const resources = resource(1057, bytes(be32(1), 0));
  const layered = (...layers) => file({ resources, layers: layerSection(1, ...layers) }, raw('ffff'));
  const base = layer({ planes: { 0: '6464' } });
  const black = { planes: { 0: '0000', '-1': 'ffff' } };
  const section = (type, fields) =>
    layer({ box: [0, 0, 0, 0], blocks: block('lsct', be32(type)), ...fields });

  it.each([
    ['opacity', [layer({ ...black, opacity: 51 })], [80, 80]],
    [
      'a layer that is partly off the canvas',
      [layer({ box: [-1, -1, 1, 1], planes: { 0: '0102 0304' } })],
      [4, 100],
    ],
    [
      'a mask',
      [layer({ planes: { 0: '0000', '-2': '33' }, mask: [be32(0, 1, 1, 2), 0, 0, 0, 0] })],
      [100, 80],
    ],
    ['a hidden layer', [layer({ ...black, hidden: true, blend: 'mul ' })], [100, 100]],
    ['a hidden group', [section(3), layer(black), section(1, { hidden: true })], [100, 100]],
    ['a group', [section(3), layer(black), section(1, { blend: 'pass' })], [0, 0]],
  ])('is drawn from its layers, with %s', async (_, above, expected) => {
    expect(await samplesOf(psd, layered(base, ...above))).toEqual(expected);
  });

  it('is transparent where there is no background', async () => {
    const half = layer({ box: [0, 1, 1, 2], planes: { 0: '64', '-1': '80' } });
    expect(await samplesOf(psd, layered(half))).toEqual([0, 0, 100, 128]);
  });

  it.each([
    [{ blend: 'mul ' }, /Maximize compatibility.*blend modes/],
    [{ blocks: block('lfx2', zeros(4)) }, /effects/],
  ])('is refused when only Photoshop could draw it (%#)', (fields, message) =>
    expectRefused(psd, layered(base, layer({ ...black, ...fields })), 'unsupported_content', message),
  );
});

it('gives the resolution, the orientation and the metadata', async () => {
  const exif = bytes('MM\0*', be32(8), be16(1, 274, 3), be32(1), be16(6, 0), be32(0));
  const resources = [
    resource(1005, be16(300, 0, 1, 1, 150, 0x8000, 1, 1)),
    resource(1058, exif),
    resource(1060, bytes('<x/>')),
  ];
  const { header, image } = await readPage(psd, file({ resources }, raw('0102')));
  expect(header).toMatchObject({ density: { x: 300, y: 150.5 }, orientation: 6 });
  expect(image.metadata()).toEqual({ exif, xmp: bytes('<x/>') });
});
