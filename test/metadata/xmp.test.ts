import { DOMParser, onWarningStopParsing } from '@xmldom/xmldom';
import { describe, expect, it } from 'vitest';
import { alt, carry, geometryOf, HALVED, propertiesOf, rdf, xmpBlock } from './samples.ts';

const carried = (xmp, geometry?, options?) => Buffer.from(carry({ xmp }, geometry, options).blocks.xmp);

const strictly = (xmp) =>
  new DOMParser({ onError: onWarningStopParsing, normalizeLineEndings: (text) => text }).parseFromString(
    xmp.toString(),
    'text/xml',
  );

const captionOf = (xmp) => strictly(xmp).getElementsByTagName('rdf:li')[0].textContent;

it('corrects the same facts as in EXIF, in attributes and in elements', async () => {
  const xmp = xmpBlock(
    'tiff:ImageWidth="400" tiff:Orientation="3" exif:FocalPlaneXResolution="3000/1" tiff:XResolution="72/1"',
    `<tiff:ImageLength>200</tiff:ImageLength><exif:PixelXDimension>400</exif:PixelXDimension>
     <exif:FocalPlaneYResolution>4000/2</exif:FocalPlaneYResolution><tiff:YResolution>96</tiff:YResolution>
     <exif:SubjectLocation><rdf:Seq><rdf:li>100</rdf:li><rdf:li>50</rdf:li></rdf:Seq></exif:SubjectLocation>`,
  );
  const { tiff, exif } = await propertiesOf(carried(xmp, geometryOf([400, 200], [100, 80], { rotate: 90 })));
  expect(tiff).toEqual({
    ImageWidth: 80,
    ImageLength: 100,
    Orientation: 1,
    XResolution: '96/1',
    YResolution: '72/1',
  });
  expect(exif).toEqual({
    PixelXDimension: 80,
    FocalPlaneXResolution: '800/1',
    FocalPlaneYResolution: '750/1',
    SubjectLocation: [60, 25],
  });
});

it('goes by namespace, not by prefix, across several descriptions', async () => {
  const xmp = rdf(
    `<rdf:Description xmlns:t="http://ns.adobe.com/tiff/1.0/" t:ImageWidth="400"/>
     <rdf:Description xmlns:tiff="urn:something-else" tiff:ImageWidth="7"/>
     <rdf:Description><ImageLength xmlns="http://ns.adobe.com/tiff/1.0/">200</ImageLength></rdf:Description>`,
  );
  const result = carried(Buffer.from(xmp));
  expect((await propertiesOf(result)).tiff).toEqual({ ImageWidth: 200, ImageLength: 100 });
  expect(
    strictly(result)
      .getElementsByTagName('rdf:Description')[0]
      .getAttributeNS('urn:something-else', 'ImageWidth'),
  ).toBe('7');
});

describe('text', () => {
  const CAPTION = 'Győr 東京 🙂';
  const source = xmpBlock('', alt('dc:description', CAPTION)).toString();
  const utf32 = (text) => Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)).buffer);

  it.each([
    ['UTF-8 with a mark and trailing rubbish', Buffer.from(`\ufeff${source}\0\0<junk`)],
    ['UTF-16LE', Buffer.from(source, 'utf16le')],
    ['UTF-16LE with a mark', Buffer.from(`\ufeff${source}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(source, 'utf16le').swap16()],
    ['UTF-32LE', utf32(source)],
    ['UTF-32BE', utf32(source).swap32()],
  ])('is read from %s', (_, xmp) => {
    expect(captionOf(carried(xmp))).toBe(CAPTION);
  });

  it('is read as Windows-1252 where it is not UTF-8', () => {
    const xmp = Buffer.from(
      xmpBlock('', alt('dc:description', 'CAPTION')).toString().replace('CAPTION', '\x93caf\xe9\x94'),
      'latin1',
    );
    expect(captionOf(carried(xmp))).toBe('“café”');
  });

  it.each([
    ['&lt;/rdf:li&gt; &amp;amp; &quot;', '</rdf:li> &amp; "'],
    ['<![CDATA[<b> & </b>]]>', '<b> & </b>'],
    ['one&#xD;&#xA;two\u2028three', 'one\r\ntwo\u2028three'],
    ['Smith & Sons', 'Smith & Sons'],
    ['bell&#7;', 'bell '],
  ])('stays text: %s', (written, meant) => {
    expect(captionOf(carried(xmpBlock('', alt('dc:description', written))))).toBe(meant);
  });
});

it('drops thumbnails, and what points at data that is left behind', async () => {
  const xmp = xmpBlock(
    `xmlns:g="http://ns.adobe.com/hdr-gain-map/1.0/" g:Version="1.0" xmp:Rating="4" dc:format="image/tiff"
     xmlns:GCamera="http://ns.google.com/photos/1.0/camera/" GCamera:MotionPhoto="1" GCamera:MicroVideoOffset="9"
     xmlns:GImage="http://ns.google.com/photos/1.0/image/" GImage:Data="AAAA"`,
    `<xmp:Thumbnails><rdf:Alt><rdf:li>AAAA</rdf:li></rdf:Alt></xmp:Thumbnails>
     <c:Directory xmlns:c="http://ns.google.com/photos/1.0/container/"><rdf:Seq><rdf:li>1</rdf:li></rdf:Seq></c:Directory>`,
  );
  const { xmlns: _, ...groups } = await propertiesOf(carried(xmp));
  expect(groups).toEqual({ xmp: { Rating: 4 } });
});

it('names no other colour space once the pixels are converted', async () => {
  const xmp = xmpBlock('photoshop:ICCProfile="Adobe RGB (1998)" exif:ColorSpace="65535"');
  expect(carried(xmp).includes('Adobe RGB')).toBe(true);
  const { photoshop, exif } = await propertiesOf(carried(xmp, HALVED, { keepProfile: false }));
  expect([photoshop, exif]).toEqual([undefined, { ColorSpace: 1 }]);
});

describe('tagged faces', () => {
  const face = (name, x) =>
    `<rdf:li><rdf:Description m:Name="${name}"><m:Area a:x="${x}" a:y="0.25" a:w="0.1" a:h="0.2"/></rdf:Description></rdf:li>`;
  const xmp = xmpBlock(
    `xmlns:m="http://www.metadataworkinggroup.com/schemas/regions/" xmlns:a="http://ns.adobe.com/xmp/sType/Area#"
     xmlns:d="http://ns.adobe.com/xap/1.0/sType/Dimensions#"`,
    `<m:Regions rdf:parseType="Resource"><m:AppliedToDimensions d:w="400" d:h="200"/>
     <m:RegionList><rdf:Bag>${face('left', 0.2)}${face('right', 0.8)}</rdf:Bag></m:RegionList></m:Regions>`,
  );
  const regionsAfter = async (geometry) => (await propertiesOf(carried(xmp, geometry)))['mwg-rs'].Regions;

  it('turn with the picture', async () => {
    const { AppliedToDimensions, RegionList } = await regionsAfter(
      geometryOf([400, 200], [100, 200], { orientation: 6 }),
    );
    expect(AppliedToDimensions).toEqual({ w: 100, h: 200 });
    expect(RegionList[0].Area).toEqual({ x: 0.75, y: 0.2, w: 0.2, h: 0.1 });
  });

  it('follow a crop, or go with what it cuts off', async () => {
    const { RegionList } = await regionsAfter(
      geometryOf([400, 200], [100, 100], { crop: [200, 0, 200, 200] }),
    );
    expect(RegionList).toEqual({ Name: 'right', Area: { x: 0.6, y: 0.25, w: 0.2, h: 0.2 } });
  });
});

it.each([
  ['not XML', Buffer.from('hello')],
  ['cut short', xmpBlock('xmp:Rating="4"').subarray(0, -20)],
  [
    'full of entities',
    Buffer.from(`<!DOCTYPE x [<!ENTITY a SYSTEM "secret.txt">]>${xmpBlock('', alt('dc:title', '&a;'))}`),
  ],
  ['nested without end', xmpBlock('', `${'<dc:a>'.repeat(20_000)}${'</dc:a>'.repeat(20_000)}`)],
  ['made of countless references', xmpBlock('', alt('dc:title', '&amp;'.repeat(500_000)))],
  ['in an endless namespace', xmpBlock(`xmlns:n="${'n'.repeat(5000)}" n:a=""`)],
  ['made of countless elements', xmpBlock('', '<dc:a/>'.repeat(300_000))],
  [
    'made of countless attributes',
    xmpBlock(Array.from({ length: 20_000 }, (_, i) => `dc:a${i}=""`).join(' ')),
  ],
])('drops and names a packet that is %s', (_, xmp) => {
  expect(carry({ xmp })).toEqual({ blocks: {}, dropped: ['xmp'] });
});

it("keeps the rest of a packet that Photoshop's list of ancestors has bloated", async () => {
  const list = `<rdf:Bag>${'<rdf:li>xmp.did:0123456789</rdf:li>'.repeat(60_000)}</rdf:Bag>`;
  const xmp = xmpBlock(
    'xmp:Rating="4"',
    `<photoshop:DocumentAncestors>${list}</photoshop:DocumentAncestors>`,
  );
  const { blocks, dropped } = carry({ xmp });
  expect([(await propertiesOf(blocks.xmp)).xmp, dropped]).toEqual([{ Rating: 4 }, ['xmp']]);
});
