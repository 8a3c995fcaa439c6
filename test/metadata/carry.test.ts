import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import {
  alt,
  carry,
  exifBlock,
  geometryOf,
  HALVED,
  iptcBlock,
  picture,
  tagsOf,
  xmpBlock,
} from './samples.ts';

const { icc } = await sharp(await picture().withIccProfile('p3').png().toBuffer()).metadata();

const source = {
  exif: exifBlock({
    image: {
      270: 'KEEP caption',
      315: 'KEEP artist',
      33432: 'KEEP rights',
      271: 'PRIVATE make',
      60000: 'PRIVATE unknown',
    },
    photo: { 42033: 'PRIVATE serial', 37510: Buffer.from('ASCII\0\0\0PRIVATE comment') },
    gps: { 18: 'PRIVATE datum' },
    note: Buffer.from('PRIVATE note'),
    thumbnail: Buffer.from('PRIVATE thumbnail'),
  }),
  xmp: xmpBlock(
    'aux:SerialNumber="PRIVATE" photoshop:City="PRIVATE" photoshop:Credit="KEEP credit" GPano:Place="PRIVATE"',
    `${alt('dc:rights', 'KEEP terms')}<!-- PRIVATE --><exif:GPSLatitude>PRIVATE</exif:GPSLatitude>
     <dc:subject><rdf:Bag><rdf:li>PRIVATE</rdf:li></rdf:Bag></dc:subject>
     <dc:creator><rdf:Seq><rdf:li rdf:parseType="Resource"><rdf:value>KEEP creator</rdf:value>
       <photoshop:City>PRIVATE</photoshop:City></rdf:li></rdf:Seq></dc:creator>
     <plus:Licensor><rdf:Seq><rdf:li plus:LicensorName="KEEP licensor" plus:LicensorCity="PRIVATE"/></rdf:Seq></plus:Licensor>`,
  ),
  iptc: iptcBlock(
    [0, [0, 4]],
    [80, 'KEEP byline'],
    [90, 'PRIVATE city'],
    [25, 'PRIVATE keyword'],
    [120, 'KEEP é'],
  ),
  icc,
};

const textOf = (blocks) => Buffer.concat(Object.values(blocks)).toString();

describe('safe mode', () => {
  const { blocks, dropped } = carry(source, HALVED, { mode: 'safe' });

  it('keeps authorship, rights, description and the profile', async () => {
    expect(
      textOf(blocks)
        .match(/KEEP \p{L}+/gu)
        .sort(),
    ).toEqual(
      textOf(source)
        .match(/KEEP \p{L}+/gu)
        .sort(),
    );
    expect(await tagsOf(blocks.exif)).toMatchObject({ Artist: 'KEEP artist', Copyright: 'KEEP rights' });
    expect(blocks.icc).toEqual(icc);
    expect(dropped).toEqual([]);
  });

  it('keeps no byte of anything else', () => {
    expect(textOf(blocks)).not.toContain('PRIVATE');
  });

  it('writes no block that has nothing to say', () => {
    const plain = {
      exif: exifBlock({ gps: { 1: 'N' } }),
      xmp: xmpBlock('photoshop:City="x"'),
      iptc: iptcBlock([0, [0, 4]], [90, 'x']),
    };
    expect(carry(plain, HALVED, { mode: 'safe' })).toEqual({ blocks: {}, dropped: [] });
  });
});

it('carries nothing by default, and complains of nothing', () => {
  const damaged = { ...source, unreadable: ['xmp'], xmp: undefined };
  expect(carry(damaged, HALVED, { mode: 'none', keepProfile: false })).toEqual({ blocks: {}, dropped: [] });
});

it('leaves the profile behind once the pixels are converted', () => {
  expect(Object.keys(carry(source, HALVED, { keepProfile: false }).blocks)).toEqual(['exif', 'xmp', 'iptc']);
});

it('names blocks that could not be unwrapped, and a profile that is cut short', () => {
  expect(carry({ unreadable: ['xmp'], icc: icc.subarray(0, 300) })).toEqual({
    blocks: {},
    dropped: ['xmp', 'icc'],
  });
});

describe('IPTC', () => {
  it('keeps its bytes, loses its preview and states the new shape', () => {
    const caption = [120, Buffer.from('caf\xe9', 'latin1')];
    const { blocks } = carry(
      { iptc: iptcBlock(caption, [131, 'L'], [202, 'preview']) },
      geometryOf([4, 2], [4, 2], { rotate: 90 }),
    );
    expect(blocks.iptc).toEqual(iptcBlock(caption, [131, 'P']));
  });

  it('keeps a dataset whose length needs the extended form', () => {
    const iptc = Buffer.concat([Buffer.from('1c0278800400009c40', 'hex'), Buffer.alloc(40_000, 'a')]);
    expect(iptc.equals(carry({ iptc }).blocks.iptc)).toBe(true);
  });

  it('keeps what precedes damage, and says so', () => {
    const { blocks, dropped } = carry({
      iptc: iptcBlock([80, 'byline'], [120, 'a caption']).subarray(0, -2),
    });
    expect([blocks.iptc, dropped]).toEqual([iptcBlock([80, 'byline']), ['iptc']]);
  });
});
