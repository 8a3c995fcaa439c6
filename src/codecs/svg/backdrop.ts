import type { Size } from '../../base/raster.ts';
import { isColour } from './css/colours.ts';
import { lengthOf, split } from './css/values.ts';
import { backgroundOf } from './html/box.ts';
import { createItem, type Item, own } from './tree.ts';

/** The direction in which a gradient runs, or undefined if its first argument is already a colour. */
function directionOf(text: string, { width, height }: Size): number | undefined {
  if (/^-?[\d.]+(deg|turn)$/.test(text))
    return Number.parseFloat(text) * (text.endsWith('deg') ? Math.PI / 180 : 2 * Math.PI);
  if (!text.startsWith('to ')) return undefined;
  const sign = (ahead: string, behind: string) =>
    Number(text.includes(ahead)) - Number(text.includes(behind));
  // Towards a corner, the lines of equal colour run along the other diagonal.
  return Math.atan2(sign('right', 'left') * height, sign('top', 'bottom') * width);
}

/** A CSS `linear-gradient()` as SVG's. Undefined for any other picture. */
function gradientOf(image: string, size: Size, id: string): Item | undefined {
  const parts =
    split(image, /,/).length === 1 ? split(/^linear-gradient\((.*)\)$/s.exec(image)?.[1] ?? '', /,/) : [];
  const angle = directionOf(parts[0] ?? '', size);
  const [dx, dy] = [Math.sin(angle ?? Math.PI), -Math.cos(angle ?? Math.PI)];
  const length = Math.abs(size.width * dx) + Math.abs(size.height * dy);
  const stops = parts.slice(angle === undefined ? 0 : 1).flatMap((part) => {
    const [colour, ...places] = split(part);
    return (places.length > 0 ? places : ['']).map((place) => ({
      colour,
      at: lengthOf(place, undefined, length),
    }));
  });
  if (stops.length < 2 || !stops.every(({ colour }) => isColour(colour))) return undefined;
  stops[0].at ??= 0;
  stops[stops.length - 1].at ??= length;
  const marks = stops.map((stop, i) => {
    // A stop with no place of its own shares the room up to the next one that has.
    const next = stops.findIndex(({ at }, k) => k >= i && at !== undefined);
    const before = stops[i - 1]?.at ?? 0;
    stop.at ??= before + ((stops[next].at ?? length) - before) / (next - i + 1);
    return createItem('stop', { offset: stop.at / length, 'stop-color': stop.colour });
  });
  const [x1, y1] = [(size.width - dx * length) / 2, (size.height - dy * length) / 2];
  const line = { x1, y1, x2: size.width - x1, y2: size.height - y1 };
  return createItem('linearGradient', { id, gradientUnits: 'userSpaceOnUse', ...line }, marks);
}

const GRADIENT_ID = 'truesize.backdrop';

/** What a browser paints behind the root, over the whole picture. `isWhole` is false if an image in it is left out. */
export function backdropOf(root: Item, size: Size): { marks: Item[]; isWhole: boolean } {
  const area = { x: 0, y: 0, ...size };
  const image = own(root, 'background-image') ?? 'none';
  const gradient = gradientOf(image, size, GRADIENT_ID);
  const marks = [
    ...backgroundOf(root, area),
    ...(gradient ? [gradient, createItem('rect', { ...area, fill: `url(#${GRADIENT_ID})` })] : []),
  ];
  return { marks, isWhole: image === 'none' || !!gradient };
}
