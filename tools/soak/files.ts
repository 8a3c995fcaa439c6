import sharp from 'sharp';

export const flat = (width: number, height: number) =>
  sharp({ create: { width, height, channels: 3, background: 'teal' }, limitInputPixels: false });

export const svgOf = (content: string, side = 1000): Buffer =>
  Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" width="${side}" height="${side}">${content}</svg>`);

const filtered = (steps: string): string =>
  `<filter id="f">${steps}</filter><rect width="100%" height="100%" filter="url(#f)"/>`;

/** A few hundred bytes that take far longer to draw than any test waits. */
export const SLOW_SVG = svgOf(
  filtered(
    '<feMorphology operator="dilate" radius="900"/>'.repeat(4) +
      '<feTurbulence baseFrequency="0.1" numOctaves="9"/>'.repeat(4),
  ),
  3000,
);

/** Each step of a filter keeps its result. */
export const GREEDY_SVG = svgOf(
  filtered(Array.from({ length: 500 }, (_, i) => `<feFlood flood-color="red" result="r${i}"/>`).join('')),
  2000,
);

/** One page with a line of text. It has no table of objects, which readers rebuild. */
export const SMALL_PDF = Buffer.from(`%PDF-1.4
1 0 obj << /Type /Catalog /Pages 2 0 R >> endobj
2 0 obj << /Type /Pages /Kids [3 0 R] /Count 1 >> endobj
3 0 obj << /Type /Page /Parent 2 0 R /MediaBox [0 0 595 842] /Contents 4 0 R
  /Resources << /Font << /F << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >> >> >> >> endobj
4 0 obj << /Length 39 >> stream
BT /F 48 Tf 72 700 Td (truesize) Tj ET
endstream endobj
trailer << /Root 1 0 R >>`);
