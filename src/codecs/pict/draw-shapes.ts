import { unsupported } from '../../base/errors.ts';
import type { ByteReader } from '../../bytes/byte-reader.ts';
import type { Canvas } from './canvas.ts';
import { FORMAT } from './header.ts';
import { type Ink, MODE } from './ink.ts';
import { OP, type Operation, SAME_SHAPE } from './opcodes.ts';
import { type Port, SOLID } from './port.ts';
import { inset, type Point, readPoint, readRect } from './rect.ts';
import {
  difference,
  intersection,
  line,
  polygon,
  readCorners,
  readRegion,
  roundedRectangle,
  type Shape,
  shrunk,
  wedge,
} from './shapes.ts';

/** In the order of each shape's opcodes. The three after them are reserved. */
const VERBS = ['frame', 'paint', 'erase', 'invert', 'fill'] as const;

type Verb = (typeof VERBS)[number];

const STEPS_PER_SHAPE = 100;

function inkFor(verb: Verb, port: Port): Ink {
  if (verb === 'erase') return port.ink(port.backPattern, MODE.copy);
  if (verb === 'invert') return port.ink(SOLID, MODE.xor);
  return verb === 'fill' ? port.ink(port.fillPattern, MODE.copy) : port.ink(port.penPattern, port.penMode);
}

const penShows = ({ penSize }: Port): boolean => penSize.x > 0 && penSize.y > 0;

function stroke(from: Point, to: Point, port: Port, canvas: Canvas): void {
  canvas.spend(STEPS_PER_SHAPE);
  if (penShows(port)) canvas.paint(line(from, to, port.penSize), inkFor('frame', port));
}

export function drawLine({ code, body }: Operation, port: Port, canvas: Canvas): void {
  const from = code === OP.line || code === OP.shortLine ? readPoint(body) : port.pen;
  port.pen = code < OP.shortLine ? readPoint(body) : { x: from.x + body.i8(), y: from.y + body.i8() };
  stroke(from, port.pen, port, canvas);
}

/** A rectangle, a rounded one, an oval or an arc. A frame lies inside the shape. */
function boxedShape(kind: number, framed: boolean, body: ByteReader, port: Port): Shape {
  const { lastRect: box, penSize: pen } = port;
  const diameter = kind === OP.rect ? 0 : Number.POSITIVE_INFINITY;
  const corner = kind === OP.roundRect ? port.cornerSize : { x: diameter, y: diameter };
  const whole = roundedRectangle(box, corner);
  const hole = roundedRectangle(inset(box, pen), { x: corner.x - 2 * pen.x, y: corner.y - 2 * pen.y });
  const shape = framed ? difference(whole, hole) : whole;
  return kind === OP.arc ? intersection(shape, wedge(box, body.i16(), body.i16())) : shape;
}

export function drawShape({ code, body }: Operation, port: Port, canvas: Canvas): void {
  const [kind, verb] = [code & 0xf0, VERBS.at(code & 7)];
  if (!verb) return;
  if (kind < OP.polygon && !(code & SAME_SHAPE)) port.lastRect = readRect(body);
  // Apple reserved these, and never recorded them.
  if (kind >= OP.polygon && code & SAME_SHAPE) throw unsupported(FORMAT, 'a repeated polygon or region');
  const framed = verb === 'frame';
  if (framed && !penShows(port)) return;
  if (kind === OP.polygon) {
    const corners = readCorners(body);
    if (!framed) canvas.paint(polygon(corners), inkFor(verb, port));
    else for (let i = 1; i < corners.length; i++) stroke(corners[i - 1], corners[i], port, canvas);
  } else if (kind === OP.region) {
    const region = readRegion(body, canvas.spend);
    canvas.paint(framed ? difference(region, shrunk(region, port.penSize)) : region, inkFor(verb, port));
  } else {
    canvas.paint(boxedShape(kind, framed, body, port), inkFor(verb, port));
  }
}
