import sharp from 'sharp';
import { expect, it } from 'vitest';
import { describeBlocks } from '../../src/metadata/describe/describe.ts';
import { descriptionAsText } from '../../src/metadata/describe/text.ts';
import { alt, exifBlock, gpano, iptcBlock, picture, xmpBlock } from './samples.ts';

const { icc } = await sharp(await picture().withIccProfile('p3').png().toBuffer()).metadata();

it.each(['little', 'big'])(
  'gives %s-endian EXIF as it was written, with binary values by length',
  async (order) => {
    const comment = Buffer.from('東京 tower', 'utf16le');
    const { exif, gps } = await describeBlocks({
      exif: exifBlock({
        order,
        image: {
          274: ['short', 6],
          315: 'Zoë',
          33432: 'Photographer\0Editor',
          40091: Buffer.from('Title\0', 'utf16le'),
        },
        photo: {
          36864: Buffer.from('0232'),
          36867: '2008:10:22 16:28:39',
          37382: ['rational', 0, 0],
          37510: Buffer.concat([Buffer.from('UNICODE\0'), order === 'big' ? comment.swap16() : comment]),
          41730: Buffer.alloc(100),
        },
        gps: { 1: 'S', 2: ['rational', 10, 1, 30, 1, 0, 1], 3: 'W', 4: ['rational', 20, 1, 15, 1, 0, 1] },
        note: Buffer.alloc(310, 1),
      }),
    });
    expect(exif).toEqual({
      Orientation: 6,
      Artist: 'Zoë',
      Copyright: 'Photographer; Editor',
      XPTitle: 'Title',
      ExifVersion: '0232',
      DateTimeOriginal: '2008:10:22 16:28:39',
      SubjectDistance: null,
      UserComment: '東京 tower',
      CFAPattern: '(binary, 100 bytes)',
      MakerNote: '(binary, 310 bytes)',
    });
    expect(gps).toMatchObject({ GPSLatitude: [10, 30, 0], latitude: -10.5, longitude: -20.25 });
  },
);

it('names a tag that stands in the wrong directory, and numbers an unknown one', async () => {
  const exif = exifBlock({ image: { 36867: '2013:08:11 17:30:23', 60000: 'own' } });
  expect((await describeBlocks({ exif })).exif).toEqual({
    DateTimeOriginal: '2013:08:11 17:30:23',
    '0xea60': 'own',
  });
});

it('reads IPTC in UTF-8 or Latin-1', async () => {
  const iptc = iptcBlock(
    [0, [0, 4]],
    [25, 'Győr'],
    [120, Buffer.from('caf\xe9', 'latin1')],
    [202, [255, 216, 0, 0]],
  );
  expect((await describeBlocks({ iptc })).iptc).toEqual({
    ApplicationRecordVersion: 4,
    Keywords: ['Győr'],
    Caption: 'café',
    ObjectPreviewData: '(binary, 4 bytes)',
  });
});

it("gives XMP's texts, lists, languages and structures", async () => {
  const xmp = xmpBlock(
    `aux:SerialNumber="007" xmlns:own="urn:own" own:title="mine" own:__proto__="x" own:Data="${'AAAA'.repeat(500)}"`,
    `${alt('dc:title', 'Smith &amp; Sons')}<dc:subject><rdf:Bag><rdf:li>one</rdf:li></rdf:Bag></dc:subject>
     <dc:rights><rdf:Alt><rdf:li xml:lang="en">mine</rdf:li><rdf:li xml:lang="de">meins</rdf:li></rdf:Alt></dc:rights>
     <exif:Flash rdf:parseType="Resource"><exif:Fired>False</exif:Fired></exif:Flash>`,
  );
  expect(JSON.stringify((await describeBlocks({ xmp })).xmp)).toBe(
    JSON.stringify({
      SerialNumber: '007',
      title: 'Smith & Sons',
      subject: ['one'],
      rights: { en: 'mine', de: 'meins' },
      Flash: { Fired: 'False' },
      own: { title: 'mine', ['__proto__']: 'x', Data: '(binary, 1500 bytes)' },
    }),
  );
});

it('gives GPano its own group, with numbers and booleans', async () => {
  const groups = await describeBlocks({
    xmp: gpano([400, 200], [0, 10, 400, 100], 'GPano:UsePanoramaViewer="True"'),
  });
  expect(groups).toEqual({
    panorama: expect.objectContaining({ CroppedAreaTopPixels: 10, UsePanoramaViewer: true }),
  });
});

it('names a profile', async () => {
  expect((await describeBlocks({ icc })).icc).toMatchObject({
    ProfileDescription: 'sP3C',
    ColorSpaceData: 'RGB',
  });
});

it('leaves out damaged blocks, and a profile that claims endless languages', async () => {
  const endless = Buffer.from(icc);
  endless.write('ffffffff00000000', endless.indexOf('mluc') + 8, 'hex');
  const junk = Buffer.from('junk');
  expect(await describeBlocks({ exif: junk, xmp: junk, iptc: junk, icc: endless })).toEqual({});
});

it('writes one line for each tag, whatever the values and names hold', () => {
  const text = descriptionAsText({
    width: 40,
    density: { x: 72, y: 72 },
    exif: { Artist: 'one\r\ngps.latitude: 1\u2028\x85\x1b\\n', ISO: [100, 200] },
    xmp: { rights: { 'a\nb: c': 'd' }, History: [{ action: 'saved' }] },
  });
  expect(text.split('\n')).toEqual([
    'image.width: 40',
    'image.density.x: 72',
    'image.density.y: 72',
    String.raw`exif.Artist: one\r\ngps.latitude: 1\u2028\u0085\u001b\\n`,
    'exif.ISO: 100, 200',
    'xmp.rights.a_b__c: d',
    'xmp.History.1.action: saved',
    '',
  ]);
});
