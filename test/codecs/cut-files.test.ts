import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { gif } from '../../src/codecs/gif/index.ts';
import { jpeg } from '../../src/codecs/jpeg/index.ts';
import { webp } from '../../src/codecs/webp/index.ts';
import { allJpegSegments, JPEG_MARKER } from '../../src/containers/jpeg-segments.ts';
import { bytes, hex, zeros } from '../support/bytes.ts';
import { samplesOf } from '../support/decoding.ts';
import { decoded, maxDifference, noise, toSharp } from '../support/images.ts';
import { failureOf, readPage } from '../support/readers.ts';

const ALL = { allFrames: true };

describe('an animation', () => {
  const framesIn = (format) =>
    sharp(noise(20, 80).data, { raw: { width: 20, height: 80, channels: 3, pageHeight: 20 } })
      .toFormat(format)
      .toBuffer();

  it.each([gif, webp])('in $name is refused when cut in any frame', async (codec) => {
    const file = await framesIn(codec.name);
    for (const share of [0.3, 0.6, 0.85, 0.99]) {
      const cut = file.subarray(0, Math.floor(file.length * share));
      for (const request of [ALL, {}])
        expect((await failureOf(codec, cut, request))?.code).toBe('damaged_image');
    }
  });

  it('in GIF may lack its trailer, but not a frame that it has announced', async () => {
    const open = (await framesIn('gif')).subarray(0, -1);
    const announced = bytes(open, hex('21f9 04 00000000 00'));
    expect((await readPage(gif, open, 0, ALL)).frames).toHaveLength(4);
    expect((await readPage(gif, bytes(announced, ';'), 0, ALL)).frames).toHaveLength(4);
    expect((await failureOf(gif, announced, ALL)).code).toBe('damaged_image');
  });
});

describe.each([
  ['4:4:4', 3, { chromaSubsampling: '4:4:4' }],
  ['4:2:0', 3, {}],
  ['grey', 1, {}],
  ['progressive', 3, { progressive: true }],
])('a %s JPEG', (_, channels, settings) => {
  const made = () =>
    toSharp(noise(256, 64, channels))
      .jpeg({ quality: 92, ...settings })
      .toBuffer();

  it('is refused when cut in its last row of blocks, however it is decoded', async () => {
    const cut = (await made()).subarray(0, -300);
    for (const request of [{}, { shrink: 2 }])
      expect((await failureOf(jpeg, cut, request))?.code).toBe('damaged_image');
    expect((await failureOf(jpeg, bytes(cut, zeros(300)))).code).toBe('damaged_image');
    expect(await (await jpeg.reader.open(cut, 0)).spool?.()).toBeUndefined();
  });

  it('is read without its end marker, with padding in its place, and with data after it', async () => {
    const file = await made();
    const expected = [
      ...(await toSharp(await decoded(file))
        .toColourspace(channels === 1 ? 'b-w' : 'srgb')
        .raw()
        .toBuffer()),
    ];
    const open = file.subarray(0, -2);
    for (const variant of [
      open,
      bytes(open, zeros(40)),
      bytes(file, 'a trailer'),
      bytes(file, file.subarray(0, 900)),
    ]) {
      // Our inverse transform rounds otherwise than libjpeg's.
      expect(maxDifference(await samplesOf(jpeg, variant), expected)).toBeLessThanOrEqual(3);
    }
  });
});

it('refuses a progressive JPEG that is cut exactly between two scans', async () => {
  const file = await toSharp(noise(32, 32)).jpeg({ progressive: true }).toBuffer();
  const scans = allJpegSegments(file).filter(({ marker }) => marker === JPEG_MARKER.startOfScan);
  expect(scans.length).toBeGreaterThan(1);
  for (const { byteOffset } of scans.slice(1).map(({ data }) => data)) {
    expect((await failureOf(jpeg, file.subarray(0, byteOffset - file.byteOffset - 4))).code).toBe(
      'damaged_image',
    );
  }
});
