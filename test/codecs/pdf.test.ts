import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { pdf } from '../../src/codecs/pdf/index.ts';
import { countingServer } from '../support/counting-server.ts';
import { decoded, pixelAt } from '../support/images.ts';
import { expectCutsRefused, expectMutationsHandled, failureOf, readPage } from '../support/readers.ts';
import { useService } from '../support/service.ts';
import { scratchFolder } from '../support/tools.ts';
import { documentOf, stream } from './builders/pdf.ts';

const [WHITE, RED, BLUE] = [
  [255, 255, 255],
  [255, 0, 0],
  [0, 0, 255],
];

const leftHalfRed = { content: '1 0 0 rg 0 0 20 20 re f' };
const simple = documentOf([leftHalfRed]);

describe('PDF', () => {
  it('is refused when a small file holds more than the memory allows, not drawn without it', async () => {
    const content = deflateSync(Buffer.from('0 0 m 1 1 l S '.padEnd(64 << 20))).toString('latin1');
    const extra = [stream(content, '/Subtype /Form /BBox [0 0 40 20] /Filter /FlateDecode')];
    const entries = '/MediaBox [0 0 40 20] /Resources << /XObject << /X 3 0 R >> >>';
    const image = await pdf.reader.open(documentOf([{ entries, content: '/X Do' }], { extra }), 0);
    await expect(image.offers.drawing.draw(image.header, 48 << 20)).rejects.toThrow(/limit of 48 MiB/);
  });

  it('has the size of its page at 72 dpi, and is drawn on white', async () => {
    const { header, raster } = await readPage(pdf, simple);
    expect(header).toMatchObject({ width: 40, height: 20, frames: 1 });
    expect([pixelAt(raster, 19, 0), pixelAt(raster, 20, 19)]).toEqual([RED, WHITE]);
  });

  it('is drawn at the size asked for, with sharp edges, stretched if need be', async () => {
    const { raster } = await readPage(pdf, simple, 0, { size: { width: 1000, height: 7 } });
    expect([pixelAt(raster, 499, 6), pixelAt(raster, 500, 0)]).toEqual([RED, WHITE]);
  });

  it('opens the page asked for, cropped and rotated', async () => {
    const entries = '/MediaBox [0 0 100 100] /CropBox [10 10 70 40] /Rotate 90';
    const file = documentOf([leftHalfRed, { entries, content: '0 0 1 rg 10 10 10 30 re f' }]);
    const { header, raster } = await readPage(pdf, file, 1);
    expect(header).toMatchObject({ width: 30, height: 60, frames: 2 });
    expect([pixelAt(raster, 15, 9), pixelAt(raster, 15, 10)]).toEqual([BLUE, WHITE]);
    expect((await pdf.reader.open(file, 9)).header.frames).toBe(2);
  });

  it('draws text in a standard font that is not embedded', async () => {
    const font = '/Resources << /Font << /F << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >> >> >>';
    const page = { entries: `/MediaBox [0 0 40 100] ${font}`, content: 'BT /F 100 Tf 0 10 Td (I) Tj ET' };
    const { raster } = await readPage(pdf, documentOf([page]));
    expect(pixelAt(raster, 14, 50)).toEqual([0, 0, 0]);
  });

  it('accepts bytes before its signature and after its end', async () => {
    const { raster } = await readPage(
      pdf,
      Buffer.concat([Buffer.from('X-Mail: 1\n'), simple, Buffer.alloc(2000)]),
    );
    expect(pixelAt(raster, 0, 0)).toEqual(RED);
  });

  it('restates its information dictionary as XMP, in which text stays text', async () => {
    const info = "<< /Title (a <b> & c) /Author <FEFF00C5> /CreationDate (D:20240106125119+01'00') >>";
    const { image } = await readPage(
      pdf,
      documentOf([leftHalfRed], { extra: [info], trailer: '/Info 3 0 R' }),
    );
    const xmp = image.metadata().xmp.toString();
    expect(xmp).toContain('<dc:title><rdf:Alt><rdf:li xml:lang="x-default">a &lt;b&gt; &amp; c</rdf:li>');
    expect(xmp).toContain('<dc:creator><rdf:Seq><rdf:li>Å</rdf:li>');
    expect(xmp).toContain('<xmp:CreateDate>2024-01-06T12:51:19+01:00<');
  });

  it("prefers the document's own XMP packet, and not a placed image's", async () => {
    const packet = (format) => `<x:xmpmeta><dc:format>${format}</dc:format></x:xmpmeta>`;
    const extra = ['application/pdf', 'image/jpeg'].map((format) =>
      stream(packet(format), '/Type /Metadata'),
    );
    const { image } = await readPage(pdf, documentOf([leftHalfRed], { extra }));
    expect(image.metadata().xmp.toString()).toBe(packet('application/pdf'));
  });

  it('names a password as the reason that it cannot be read', async () => {
    const lock = `/Encrypt << /Filter /Standard /V 1 /R 2 /P -1 /O <${'12'.repeat(32)}> /U <${'34'.repeat(32)}> >>`;
    const error = await failureOf(pdf, documentOf([leftHalfRed], { trailer: `${lock} /ID [<00> <00>]` }));
    expect(error).toMatchObject({
      code: 'unsupported_content',
      message: expect.stringContaining('password'),
    });
  });

  it('refuses a cut file, and a cut update, and still reads the next', async () => {
    await expectCutsRefused(pdf, simple.subarray(0, simple.indexOf('trailer')));
    const update = Buffer.concat([simple, Buffer.from('4 0 obj\n<< /Length 99 >>\nstream\n0 0')]);
    expect((await failureOf(pdf, update)).code).toBe('damaged_image');
    await expectMutationsHandled(pdf, simple, 20);
    expect(pixelAt((await readPage(pdf, simple)).raster, 0, 0)).toEqual(RED);
  });

  it('refuses a size that the renderer cannot hold', async () => {
    const error = await failureOf(pdf, simple, { size: { width: 30_000, height: 30_000 } });
    expect(error.code).toBe('too_costly');
  });

  const folder = scratchFolder();
  const server = countingServer();

  it('reaches neither a file nor a server', async () => {
    const path = join(folder, 'red.jpg');
    const create = { width: 8, height: 8, channels: 3, background: 'red' };
    writeFileSync(path, await sharp({ create }).jpeg().toBuffer());
    const image = (source) =>
      stream(
        '',
        `/Subtype /Image /Width 8 /Height 8 /ColorSpace /DeviceRGB /BitsPerComponent 8 /F ${source} /FFilter /DCTDecode`,
      );
    const extra = [image(`(${path})`), image(`<< /FS /URL /F (${server.url}/red.jpg) >>`)];
    const actions = `/AA << /O << /S /URI /URI (${server.url}/opened) >> >>`;
    const entries = `/MediaBox [0 0 8 8] ${actions} /Resources << /XObject << /A 3 0 R /B 4 0 R >> >>`;
    const { raster } = await readPage(
      pdf,
      documentOf([{ entries, content: '8 0 0 8 0 0 cm /A Do /B Do' }], { extra }),
    );
    expect(pixelAt(raster, 4, 4)).toEqual(WHITE);
    expect(await server.connections()).toBe(0);
  });
});

describe('a PDF page', () => {
  const service = useService();

  it.each([
    ['with its own appearance', '/AP << /N 4 0 R >>', ''],
    ['that leaves its appearance to the reader', '', '/NeedAppearances true'],
  ])('shows a field %s', async (_, appearance, form) => {
    const field = `<< /Type /Annot /Subtype /Widget /FT /Tx /T (a) /V (MM) /F 4 /Rect [0 0 40 20] /DA (/Helv 18 Tf 1 0 0 rg) ${appearance} >>`;
    const file = documentOf([{ entries: '/MediaBox [0 0 40 20] /Annots [3 0 R]' }], {
      extra: [field, stream(leftHalfRed.content, '/Subtype /Form /BBox [0 0 40 20]')],
      catalogue: `/AcroForm << /Fields [3 0 R] ${form} /DR << /Font << /Helv << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >> >> >> >>`,
    });
    const { data } = await decoded(await service.resize(file, 'w=200&c=png'));
    expect(
      data.filter((sample, i) => i % 3 === 1 && sample === 0 && data[i - 1] === 255).length,
    ).toBeGreaterThan(1000);
  });

  it('keeps its hairlines thin in a thumbnail', async () => {
    const lines = Array.from({ length: 60 }, (_, i) => `${10 * i + 5} 0 m ${10 * i + 5} 600 l S`);
    const file = documentOf([{ entries: '/MediaBox [0 0 600 600]', content: `0.5 w ${lines.join(' ')}` }]);
    // A twentieth of the page is ink.
    expect(Math.min(...(await decoded(await service.resize(file, 'w=30&c=png'))).data)).toBeGreaterThan(230);
  });
});
