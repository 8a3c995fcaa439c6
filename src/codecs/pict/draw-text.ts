import { unsupported } from '../../base/errors.ts';
import type { Raster } from '../../base/raster.ts';
import { withChannels } from '../../operations/convert.ts';
import { openEmbedded } from '../shared/embedded.ts';
import { svg } from '../svg/index.ts';
import type { Canvas } from './canvas.ts';
import { FORMAT } from './header.ts';
import { MODE, plainMode } from './ink.ts';
import { OP, type Operation } from './opcodes.ts';
import { type Port, readString } from './port.ts';
import { isEmpty, type Point, type Rect, readPoint, sizeOf } from './rect.ts';
import { rectangle } from './shapes.ts';

const FACE = { bold: 1, italic: 2, underline: 4 } as const;
/** Outline, shadow, condensed and extended. */
export const UNDRAWN_FACES = 0x78;
const DEFAULT_SIZE = 12;

/** The numbers of the Macintosh's own fonts: New York and Times, Monaco and Courier. The rest are sans-serif. */
const FAMILIES: Record<number, string | undefined> = {
  2: 'Times, serif',
  20: 'Times, serif',
  4: 'Courier, monospace',
  22: 'Courier, monospace',
};

/** Fonts from this number up belong to other scripts, whose bytes are not Mac Roman. */
const FIRST_FOREIGN_FONT = 0x4000;
const SYMBOL_FONT = 23;

/** Starting the renderer costs about as much as painting this many pixels. */
const STEPS_PER_RENDERING = 100_000;

/** Caches rendered text by its SVG. Programs that kern place each letter separately, so most renderings recur. */
export type TextCache = Map<string, Raster>;
const LARGEST_CACHED = 10_000;

const escaped = (text: string): string =>
  text.replace(/[^\w ]/gu, (mark) => (mark < ' ' ? '' : `&#${mark.codePointAt(0)};`));

function readPosition({ code, body }: Operation, { x, y }: Point): Point {
  if (code === OP.text) return readPoint(body);
  return { x: x + (code === OP.textDown ? 0 : body.u8()), y: y + (code === OP.textRight ? 0 : body.u8()) };
}

/** Black text on white, for the part of the picture in `area`. */
function textAsSvg(
  text: string,
  size: number,
  area: Rect,
  { textAt, textScale, font, fontNames, face }: Port,
): string {
  const { width, height } = sizeOf(area);
  const name = fontNames.get(font)?.replace(/[^\w ]/g, '');
  const attributes = [
    `transform="translate(${textAt.x - area.left} ${textAt.y - area.top}) scale(${textScale.x} ${textScale.y})"`,
    `font-family="${name ? `'${name}', ` : ''}${FAMILIES[font] ?? 'Helvetica, sans-serif'}" font-size="${size}"`,
    face & FACE.bold ? 'font-weight="bold"' : '',
    face & FACE.italic ? 'font-style="italic"' : '',
    face & FACE.underline ? 'text-decoration="underline"' : '',
  ];
  const page = `<rect width="100%" height="100%" fill="white"/><text xml:space="preserve" ${attributes.join(' ')}>${escaped(text)}</text>`;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">${page}</svg>`;
}

async function render(drawing: string, area: Rect, canvas: Canvas): Promise<Raster> {
  const size = sizeOf(area);
  canvas.spend(STEPS_PER_RENDERING + size.width * size.height);
  const raster = await (await openEmbedded(FORMAT, svg, Buffer.from(drawing), size)).decode();
  return withChannels(raster, 3);
}

/** The Macintosh's fonts are not in the file, so the nearest of this machine's stands in, as it does for SVG. */
export async function drawText(
  operation: Operation,
  port: Port,
  canvas: Canvas,
  cache: TextCache,
): Promise<void> {
  port.textAt = readPosition(operation, port.textAt);
  const text = readString(operation.body);
  const size = port.textSize > 0 ? port.textSize : DEFAULT_SIZE;
  const { x, y } = port.textAt;
  const across = Math.ceil(size * port.textScale.x);
  const down = Math.ceil(size * port.textScale.y);
  // Room for the widest and tallest letters.
  const area = canvas.visible({
    top: y - 2 * down,
    left: x - across,
    bottom: y + down,
    right: x + across * (text.length + 1),
  });
  if (isEmpty(area) || text.trim() === '') return;
  if (port.font >= FIRST_FOREIGN_FONT || port.font === SYMBOL_FONT)
    throw unsupported(FORMAT, 'text in a font that is not Roman');
  const drawing = textAsSvg(text, size, area, port);
  const tile = cache.get(drawing) ?? (await render(drawing, area, canvas));
  if (tile.width * tile.height <= LARGEST_CACHED) cache.set(drawing, tile);
  // The copy mode would also blank the room that was left around the letters.
  const mode = plainMode(port.textMode) === MODE.copy ? MODE.or : port.textMode;
  canvas.paint(rectangle(area), port.ink({ tile }, mode, { x: area.left, y: area.top }));
}
