export const stream = (data, entries = '') =>
  `<< ${entries} /Length ${data.length} >>\nstream\n${data}\nendstream`;

/** Objects 1 and 2 are the catalogue and the page tree, and `extra` objects are numbered from 3. */
export function documentOf(pages, { extra = [], trailer = '', catalogue = '' } = {}) {
  const first = 3 + extra.length;
  const kids = pages.map((_, i) => `${first + 2 * i} 0 R`).join(' ');
  const objects = [
    `<< /Type /Catalog /Pages 2 0 R ${catalogue} >>`,
    `<< /Type /Pages /Kids [${kids}] /Count ${pages.length} >>`,
    ...extra,
    ...pages.flatMap(({ entries = '/MediaBox [0 0 40 20]', content = '' }, i) => [
      `<< /Type /Page /Parent 2 0 R ${entries} /Contents ${first + 2 * i + 1} 0 R >>`,
      stream(content),
    ]),
  ];
  let text = '%PDF-1.4\n';
  let table = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  for (const [i, object] of objects.entries()) {
    table += `${String(text.length).padStart(10, '0')} 00000 n \n`;
    text += `${i + 1} 0 obj\n${object}\nendobj\n`;
  }
  const ending = `trailer\n<< /Size ${objects.length + 1} /Root 1 0 R ${trailer} >>\nstartxref\n${text.length}\n%%EOF\n`;
  return Buffer.from(text + table + ending, 'latin1');
}

/** A page of 300 by 100 points with one string, in a font that the file does not hold. */
export const textPage = (font, string, extra = []) =>
  documentOf(
    [
      {
        entries: `/MediaBox [0 0 300 100] /Resources << /Font << /F << /Type /Font ${font} >> >> >>`,
        content: `BT /F 40 Tf 20 30 Td ${string} Tj ET`,
      },
    ],
    { extra },
  );

/** The same for a simple font, whose codes from 1 up stand for the glyphs with these names. */
export const namedGlyphsPage = (name, glyphs, flags = 32) =>
  textPage(
    `/Subtype /TrueType /BaseFont /${name} /FirstChar 1 /LastChar ${glyphs.length} /Widths [${glyphs.map((_, i) => 800 + i).join(' ')}]
     /Encoding << /BaseEncoding /WinAnsiEncoding /Differences [1 /${glyphs.join(' /')}] >> /FontDescriptor 3 0 R`,
    `<${Buffer.from(glyphs.map((_, i) => i + 1)).toString('hex')}>`,
    [descriptor(name, flags)],
  );

export const descriptor = (name, flags) =>
  `<< /Type /FontDescriptor /FontName /${name} /Flags ${flags} /FontBBox [0 -200 1000 900] /ItalicAngle 0
      /Ascent 880 /Descent -120 /CapHeight 700 /StemV 80 >>`;
