import { describe, expect, it } from 'vitest';
import { encodeGif } from '../../src/codecs/gif/write.ts';
import { encodeIndexedPng } from '../../src/codecs/png/write-indexed.ts';
import { encodeStrips } from '../../src/codecs/tiff/write-strips.ts';
import { toPalette } from '../../src/operations/to-palette.ts';
import { noise, painted } from '../support/images.ts';
import { run } from '../support/tools.ts';

const indexed = (raster, colours) =>
  toPalette(raster, { colours, quantizer: 'wu', dither: 'none', alpha: 'none' });
const rgbOf = ({ data, palette }) => Buffer.from([...data].flatMap((index) => palette[index].slice(0, 3)));
const magick = (file) => run('convert', ['-regard-warnings', '-', '-coalesce', '-depth', '8', 'rgb:-'], file);

describe('ImageMagick reads our palette files exactly', () => {
  const writers = {
    png: encodeIndexedPng,
    tiff: encodeStrips,
    gif: (raster, settings) => encodeGif([raster], settings),
  };

  it.each([
    ['png', 1],
    ['png', 4],
    ['png', 8],
    ['tiff', 1],
    ['tiff', 8],
    ['gif', 1],
    ['gif', 8],
  ])('%s of %i bits', (format, bits) => {
    const raster = indexed(noise(131, 97), 2 ** bits);
    for (const progressive of [false, true]) {
      const file = writers[format](raster, {
        layout: `index${bits}`,
        progressive,
        density: { x: 72, y: 72 },
      });
      expect(magick(file).equals(rgbOf(raster))).toBe(true);
    }
  });

  it('an animated GIF that stores only changes', () => {
    const frames = [0, 5, 5, 17].map((at) =>
      indexed(
        painted(30, 20, 3, 'uint8', (x, y, c) => (x === at ? c / 2 : y / 20)),
        256,
      ),
    );
    const file = encodeGif(frames, { animation: { delays: [50, 50, 50, 50], loop: 0 } });
    expect(magick(file).equals(Buffer.concat(frames.map(rgbOf)))).toBe(true);
  });
});
