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
