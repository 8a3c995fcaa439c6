import { describe, expect, it } from 'vitest';
import { descriptor, namedGlyphsPage, stream, textPage } from '../codecs/builders/pdf.ts';
import { inkBox } from '../support/images.ts';
import { useService } from '../support/service.ts';
import { expectNear } from '../support/shown.ts';
import { run } from '../support/tools.ts';

const service = useService();

async function inkOf(file) {
  const { body, headers } = await service.upload('/resize?c=png', file);
  expect(headers['x-warning']).toBeUndefined();
  return inkBox(body);
}

const CYRILLIC = ['afii10033', 'afii10082', 'afii10074', 'afii10067', 'afii10070', 'afii10084'];
const TURKISH = ['Idotaccent', 'scedilla', 'gbreve', 'Gbreve'];

describe('a PDF that does not hold its fonts', () => {
  it.each([
    ['Arial', CYRILLIC, 32],
    ['Calibri', CYRILLIC, 4],
    ['Arial,Bold', TURKISH, 32],
    ['TimesNewRomanPS-ItalicMT', CYRILLIC, 98],
    ['CourierNew', TURKISH, 33],
    ['Verdana', ['alpha', 'beta', 'Sigma'], 32],
  ])('has its text in %s where Poppler draws it', async (name, glyphs, flags) => {
    const file = namedGlyphsPage(name, glyphs, flags);
    expectNear(await inkOf(file), await inkBox(run('pdftoppm', ['-r', '72', '-png', '-'], file)), 8);
  });

  const composite = (name, encoding, ordering, more = '') =>
    `/Subtype /Type0 /BaseFont /${name} /Encoding /${encoding} ${more} /DescendantFonts [<< /Type /Font /Subtype /CIDFontType2
     /BaseFont /${name} /CIDSystemInfo << /Registry (Adobe) /Ordering (${ordering}) /Supplement 2 >> /FontDescriptor 3 0 R >>]`;
  const codesOf = (text) => `<${Buffer.from(text, 'utf16le').swap16().toString('hex')}>`;

  // Three ideographs of 40 points nearly fill three squares, whose tops are 0.88 em above the baseline.
  const THREE_SQUARES = [20, 35, 140, 75];

  it.each([
    ['STSong-Light', 'UniGB-UCS2-H', 'GB1', '简体国'],
    ['MSung-Light', 'UniCNS-UCS2-H', 'CNS1', '繁體國'],
    ['HeiseiKakuGo-W5', 'UniJIS-UCS2-H', 'Japan1', '漢あ語'],
    ['HYSMyeongJo-Medium', 'UniKS-UCS2-H', 'Korea1', '한국말'],
  ])('has its text in %s', async (name, encoding, ordering, text) => {
    expectNear(
      await inkOf(textPage(composite(name, encoding, ordering), codesOf(text), [descriptor(name, 6)])),
      THREE_SQUARES,
      5,
    );
  });

  it('has text whose script only its map to Unicode tells', async () => {
    const map = stream(
      '1 begincodespacerange <0000> <FFFF> endcodespacerange 2 beginbfchar <0001> <6F22> <0002> <8A9E> endbfchar',
    );
    const font = composite('Unheard', 'Identity-H', 'Identity', '/ToUnicode 4 0 R');
    expectNear(
      await inkOf(textPage(font, '<000100020001>', [descriptor('Unheard', 32), map])),
      THREE_SQUARES,
      5,
    );
  });
});
