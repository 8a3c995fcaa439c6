import { describe, expect, it } from 'vitest';
import { jp2 } from '../../src/codecs/jp2/index.ts';
import { CODECS } from '../../src/codecs/registry.ts';
import { jpegSegments } from '../../src/containers/jpeg-segments.ts';
import { writePngChunk } from '../../src/containers/png-chunks.ts';
import { embedInJpeg } from '../../src/metadata/containers/jpeg.ts';
import { decodeChecked, transformChecked } from '../../tools/fuzz/jobs.ts';
import { optionsOf } from '../../tools/fuzz/parameters.ts';
import { codingStyle, emptyCodestream } from '../codecs/builders/jp2.ts';
import { op, picture } from '../codecs/builders/pict.ts';
import { fileOf } from '../codecs/builders/tiff.ts';
import { exifBlock } from '../metadata/samples.ts';
import { be16, bytes, hex } from '../support/bytes.ts';
import { toSharp, waves } from '../support/images.ts';

const small = () => toSharp(waves(8, 8));
const times = (count, part) => Buffer.alloc(count * part.length, part);
const tooCostly = (words) => ({ code: 'too_costly', message: expect.stringContaining(words) });

describe.each([
  ['vast', [0xffffffff, 1]],
  ['minute', [1, 0xffffffff]],
])('a %s resolution in the source', (_, fraction) => {
  it.each(CODECS.filter(({ writer }) => writer))(
    'does not stop $name from being written',
    async ({ name }) => {
      const exif = exifBlock({ image: { 282: ['rational', ...fraction], 283: ['rational', ...fraction] } });
      const file = embedInJpeg(await small().jpeg().toBuffer(), { exif }).bytes;
      for (const colors of ['', '4']) {
        const options = optionsOf(Object.entries({ codec: name, metadata: 'all', colors }));
        await expect(transformChecked(file, options)).resolves.toBeUndefined();
      }
    },
  );
});

describe('a flood of empty records is refused', () => {
  it("in a JPEG's header", async () => {
    const file = await small().jpeg().toBuffer();
    const withComments = (count) =>
      bytes(file.subarray(0, 2), times(count, hex('fffe0002')), file.subarray(2));
    expect(await decodeChecked(withComments(5000))).toMatchObject({ width: 8 });
    await expect(decodeChecked(withComments(20_000))).rejects.toMatchObject(tooCostly('segments'));
  });

  it("among a JPEG's scans, also inside a TIFF, though not after its end", async () => {
    const file = await toSharp(waves(8, 8, 1))
      .jpeg({ progressive: true })
      .toBuffer();
    const { data, end } = jpegSegments(file).at(-1);
    const scans = times(600, file.subarray(end - data.length - 4, end));
    const flooded = bytes(file.subarray(0, -2), hex('fffe 0004 ffd9'), scans, hex('ffd9'));
    const tiff = fileOf({ width: 8, height: 8, bits: 8, samples: 2, planar: 2, compression: 7 }, [
      flooded,
      file,
    ]);
    await expect(decodeChecked(flooded)).rejects.toMatchObject(tooCostly('scans'));
    await expect(decodeChecked(tiff)).rejects.toMatchObject(tooCostly('scans'));
    expect(await decodeChecked(bytes(file, scans))).toMatchObject({ width: 8 });
  });

  it.each([
    ['IDAT', 80_000],
    ['gAMA', 11_000],
  ])("among a PNG's %s chunks", async (type, count) => {
    const file = await small().png().toBuffer();
    const flooded = bytes(
      file.subarray(0, 33),
      times(count, writePngChunk(type, hex(''))),
      file.subarray(33),
    );
    await expect(decodeChecked(flooded)).rejects.toMatchObject(tooCostly('chunks'));
  });

  it("among a GIF's blocks", async () => {
    const file = await small().gif().toBuffer();
    const flooded = bytes(file.subarray(0, -1), times(140_000, hex('21fe00')), ';');
    await expect(decodeChecked(flooded)).rejects.toMatchObject(tooCostly('blocks'));
  });

  it("among a PICT's operations", async () => {
    const file = picture([0, 0, 1, 1], times(530_000, op(0xb0)), op(0x31, be16(0, 0, 1, 1)));
    await expect(decodeChecked(file)).rejects.toMatchObject(tooCostly('operations'));
  });
});

describe('a finely divided JPEG 2000', () => {
  const scratchOf = async (shape) => {
    const { header } = await jp2.reader.open(emptyCodestream(shape), 0);
    return header.scratchPerPixel * header.width * header.height;
  };

  it.each(['style', 'tileStyle'])('is refused when its %s asks for millions of packets', async (place) => {
    const file = (layers) => emptyCodestream({ side: 600, [place]: codingStyle({ layers, precinct: 4 }) });
    expect(await decodeChecked(file(1))).toMatchObject({ width: 600 });
    await expect(decodeChecked(file(65535))).rejects.toMatchObject(tooCostly('layers'));
  });

  it('reserves memory for its tiles and code blocks, where a plain one needs little beyond its samples', async () => {
    expect(await scratchOf({ side: 1024 })).toBeLessThan(9 * 1024 ** 2);
    expect(await scratchOf({ side: 1024, style: codingStyle({ block: 2 }) })).toBeGreaterThan(300 * 256 ** 2);
    expect(await scratchOf({ side: 32, tileSide: 1 })).toBeGreaterThan(10_000 * 32 ** 2);
  });
});

it('refuses an SVG with variables whose rules and elements are both countless', async () => {
  const style = `<style>${'*{fill:var(--a)}'.repeat(9000)}</style>`;
  const file = `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9">${style}${'<g/>'.repeat(9000)}</svg>`;
  await expect(decodeChecked(Buffer.from(file))).rejects.toMatchObject(tooCostly('style rule'));
});
