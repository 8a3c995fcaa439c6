import type { Colour, Raster } from '../../base/raster.ts';
import type { ByteReader } from '../../bytes/byte-reader.ts';
import { indexedPixels, unpackRows, WHITE_THEN_BLACK } from '../../packing/pixel-formats.ts';
import { readColour } from '../qtif/colour-table.ts';
import { type Ink, MODE } from './ink.ts';
import { OP, type Operation } from './opcodes.ts';
import { decodePixMap } from './pixmap.ts';
import { type Point, type Rect, readPoint } from './rect.ts';

export const WHITE = WHITE_THEN_BLACK[0];
export const BLACK = WHITE_THEN_BLACK[1];

/** A one-bit pattern takes the port's two colours; a pixel pattern has its own. */
interface Pattern {
  readonly tile: Raster;
  readonly coloured?: boolean;
}

const solid = (colour: Colour): Raster => ({
  width: 1,
  height: 1,
  channels: 3,
  data: Uint8Array.from(colour.slice(0, 3)),
});

export const SOLID: Pattern = { tile: solid(BLACK) };

const ONE_BIT = indexedPixels(1, WHITE_THEN_BLACK, 3);

const readPattern = (body: ByteReader): Pattern => ({
  tile: unpackRows({ width: 8, height: 8 }, ONE_BIT, () => body.bytes(1)),
});

const readPixelPattern = ({ body, pixels }: Operation): Pattern => ({
  tile: pixels ? decodePixMap(pixels.map, pixels.rows) : solid(readColour(body)),
  coloured: true,
});

/** The first QuickDraw's eight colours have a bit for each of a printer's inks: black, yellow, magenta and cyan. */
function readOldColour(body: ByteReader): Colour {
  const inks = body.u32();
  const without = (ink: number): number => (inks & (ink | 0x20) ? 0 : 255);
  return [without(0x100), without(0x80), without(0x40), 255];
}

const macRoman = new TextDecoder('macintosh');

/** A length byte and that many characters. */
export const readString = (body: ByteReader): string => macRoman.decode(body.bytes(body.u8()));

/** QuickDraw's drawing state, as it is when a picture starts. */
export class Port {
  fore = BLACK;
  back = WHITE;
  operand = BLACK;
  pen: Point = { x: 0, y: 0 };
  penSize: Point = { x: 1, y: 1 };
  penMode: number = MODE.copy;
  penPattern = SOLID;
  fillPattern = SOLID;
  backPattern: Pattern = { tile: solid(WHITE) };
  cornerSize: Point = { x: 0, y: 0 };
  lastRect: Rect = { top: 0, left: 0, bottom: 0, right: 0 };
  textAt: Point = { x: 0, y: 0 };
  textMode: number = MODE.or;
  textSize = 0;
  textScale: Point = { x: 1, y: 1 };
  font = 0;
  face = 0;
  readonly fontNames = new Map<number, string>();

  ink({ tile, coloured }: Pattern, mode: number, origin: Point = { x: 0, y: 0 }): Ink {
    const [fore, back] = coloured ? [BLACK, WHITE] : [this.fore, this.back];
    return { tile, origin, mode, fore, back, operand: this.operand };
  }

  /** Takes in an operation that only changes the state. Any other is ignored. */
  update(operation: Operation): void {
    Object.assign(this, CHANGES[operation.code]?.(operation.body, operation));
    if (operation.code === OP.fontName) this.fontNames.set(operation.body.u16(), readString(operation.body));
  }
}

const CHANGES: Record<number, ((body: ByteReader, operation: Operation) => Partial<Port>) | undefined> = {
  [OP.foreColour]: (body) => ({ fore: readColour(body) }),
  [OP.backColour]: (body) => ({ back: readColour(body) }),
  [OP.operandColour]: (body) => ({ operand: readColour(body) }),
  [OP.oldForeColour]: (body) => ({ fore: readOldColour(body) }),
  [OP.oldBackColour]: (body) => ({ back: readOldColour(body) }),
  [OP.penSize]: (body) => ({ penSize: readPoint(body) }),
  [OP.penMode]: (body) => ({ penMode: body.u16() }),
  [OP.penPattern]: (body) => ({ penPattern: readPattern(body) }),
  [OP.fillPattern]: (body) => ({ fillPattern: readPattern(body) }),
  [OP.backPattern]: (body) => ({ backPattern: readPattern(body) }),
  [OP.penPixels]: (_, operation) => ({ penPattern: readPixelPattern(operation) }),
  [OP.fillPixels]: (_, operation) => ({ fillPattern: readPixelPattern(operation) }),
  [OP.backPixels]: (_, operation) => ({ backPattern: readPixelPattern(operation) }),
  [OP.ovalSize]: (body) => ({ cornerSize: readPoint(body) }),
  [OP.font]: (body) => ({ font: body.u16() }),
  [OP.face]: (body) => ({ face: body.u8() }),
  [OP.textMode]: (body) => ({ textMode: body.u16() }),
  [OP.textSize]: (body) => ({ textSize: body.i16() }),
  [OP.textRatio]: (body) => {
    const [over, under] = [readPoint(body), readPoint(body)];
    const ratio = (axis: 'x' | 'y'): number =>
      over[axis] > 0 && under[axis] > 0 ? over[axis] / under[axis] : 1;
    return { textScale: { x: ratio('x'), y: ratio('y') } };
  },
};
