import { describe, expect, it } from 'vitest';
import { LAYOUTS } from '../../src/base/layout.ts';
import { codecNamed, findCodec } from '../../src/codecs/registry.ts';
import { greyRamp } from '../../src/operations/grey-ramp.ts';
import { painted, seededRandom } from '../support/images.ts';
import { expectCutsRefused } from '../support/readers.ts';

const codecs = ['bmp', 'tga', 'sgi', 'psd', 'iff', 'pict', 'pntg'].map(codecNamed);

/** Large enough that a tenth of the file passes its header, and nine tenths still lack some pixels. */
function sample(layout) {
  const { channels, type, indexBits } = LAYOUTS[layout];
  const random = seededRandom(1);
  const paint = (x) => (x < 400 ? random() : 0.5);
  if (!indexBits) return painted(500, 14, channels, type, paint);
  const raster = painted(500, 120 / indexBits, 1, 'uint8', (x) => (paint(x) * (2 ** indexBits - 1)) / 255);
  return { ...raster, palette: greyRamp(indexBits) };
}

const layouts = codecs.flatMap((codec) =>
  Object.values(codec.writer.bits).map((layout) => [codec.name, layout, codec]),
);

describe.each(layouts)('%s in %s', (_, layout, codec) => {
  const written = async () => Buffer.from(await codec.writer.encode(sample(layout), { layout }));

  it('is recognised without a name, whole or cut off, and refused when cut off', async () => {
    const file = await written();
    expect([findCodec(file), findCodec(file.subarray(0, file.length >> 1))]).toEqual([codec, codec]);
    await expectCutsRefused(codec, file);
  });
});

describe('what is not a picture', () => {
  it.each([
    ['text that starts like a BMP', Buffer.from('BMW sales rose in the third quarter. '.repeat(30))],
    ['text that names an atom', Buffer.from('The idat chunk holds the pixels.')],
    ['text that starts like a Photoshop file', Buffer.from('8BPS is a signature.')],
    ['HTML', Buffer.from('<!doctype html><p>Not found</p>'.repeat(40))],
    ['JSON', Buffer.from(JSON.stringify({ error: 'x'.repeat(900) }))],
    ['UTF-16 text', Buffer.from('(a note)'.repeat(200), 'utf16le')],
    ['nothing', Buffer.alloc(0)],
    ...[20, 600, 512 + 2 * 51_840, 1e6].map((length) => [`${length} zeros`, Buffer.alloc(length)]),
  ])('%s', (_, bytes) => expect(findCodec(bytes, 'picture.tga')).toBeUndefined());

  it('random bytes, with or without zeros before them', () => {
    const random = seededRandom(7);
    const pool = Buffer.alloc(8000).map(() => random() * 256);
    const recognised = Array.from({ length: 3000 }, (_, at) => pool.subarray(at, at + 2000))
      .flatMap((bytes) => [bytes, Buffer.concat([Buffer.alloc(512), bytes])])
      .filter((bytes) => codecs.some(({ reader }) => reader.recognises(bytes)));
    expect(recognised).toHaveLength(0);
  });
});
