import { send } from './api.js';
import { element } from './dom.js';
import { decode, sizeOf } from './pictures.js';

/** Turns would move the seam, and a lossy codec would add a seam of its own. */
const LEFT_OUT = [
  'rotate',
  'flip',
  'angle',
  'pivot',
  'translate',
  'corners',
  'bits',
  'maxBytes',
  'panorama',
  'view',
  'face',
  'padding',
  'trim',
];

/** The picture rolled by half, so that its two ends meet in the middle. */
function joined(picture, upright) {
  const { width, height } = sizeOf(picture);
  const canvas = element('canvas', { width, height, role: 'img' });
  const [x, y] = upright ? [0, height >> 1] : [width >> 1, 0];
  const context = canvas.getContext('2d', { willReadFrequently: true });
  context.drawImage(picture, x, y);
  context.drawImage(picture, upright ? 0 : x - width, upright ? y - height : 0);
  return canvas;
}

/** The largest difference between the two lines of pixels that meet at the seam. */
function largestDifference(canvases, upright) {
  const { width, height } = canvases[0];
  const strip = upright ? [0, (height >> 1) - 1, width, 2] : [(width >> 1) - 1, 0, 2, height];
  const [a, b] = canvases.map((canvas) => canvas.getContext('2d').getImageData(...strip).data);
  return a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);
}

/** The request's picture without an edge rule and with one, each with its ends put together. */
export async function seamView(request, task) {
  const { panorama = 'none' } = request.parameters;
  const rule = /^none$/i.test(panorama) ? 'hw' : panorama;
  const upright = /v(?!p)/i.test(rule) && !/h(?!p)/i.test(rule);
  const kept = Object.fromEntries(
    Object.entries(request.parameters).filter(([name]) => !LEFT_OUT.includes(name)),
  );
  const canvases = await Promise.all(
    ['none', rule].map(async (edges) => {
      const parameters = { ...kept, codec: 'png', preshrink: 'false', panorama: edges };
      const { blob } = await send('resize', { ...request, parameters }, task);
      return joined(await decode(blob), upright);
    }),
  );
  const ends = upright ? 'The bottom and top edges meet across' : 'The right and left edges meet down';
  return {
    panes: [
      { title: 'Without panorama', facts: 'each end filtered alone', picture: canvases[0] },
      { title: `With panorama=${rule}`, picture: canvases[1] },
    ],
    note: `${ends} the middle. There the two pictures differ by up to ${largestDifference(canvases, upright)} levels of 255.`,
  };
}
