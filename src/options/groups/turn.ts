import type { Parameters } from '../parameter.ts';
import { choice, custom, fold, type Numeric, notASwitch, parseNumber, point, type Value } from '../value.ts';

const parseDegrees = (text: string) => parseNumber(fold(text).replace(/(deg|°)$/, ''));

const quarterTurns: Value<number, Numeric> = {
  expects: 'a number of degrees',
  schema: { type: 'number' },
  parse(text) {
    const degrees = parseDegrees(text);
    return degrees === undefined ? undefined : (((Math.floor(degrees / 90) % 4) + 4) % 4) * 90;
  },
  warning(text) {
    const degrees = parseDegrees(text) ?? 0;
    return degrees % 90
      ? `rotate is rounded down to a multiple of 90: to turn by ${degrees} degrees, give angle=${degrees}.`
      : undefined;
  },
};

const degrees: Value<number, Numeric> = {
  expects: 'a number of degrees',
  schema: { type: 'number' },
  parse(typed) {
    const angle = parseDegrees(typed);
    return angle === undefined ? undefined : (angle % 360) + 0;
  },
};

const pivot = custom('center, or two numbers, x,y', '120,80', (typed) =>
  /^cent(er|re)$/.test(fold(typed)) ? ('center' as const) : point('120,80').parse(typed),
);

export const TURN_PARAMETERS = {
  rotate: {
    aliases: ['r'],
    summary: 'Degrees clockwise, after resizing, rounded down to a multiple of 90.',
    value: quarterTurns,
    default: '0',
  },
  flip: {
    summary: 'Mirrors left to right (`h`), top to bottom (`v`) or both.',
    value: notASwitch(
      choice(['h', 'v', 'hv'], {
        vh: 'hv',
        both: 'hv',
        horizontal: 'h',
        vertical: 'v',
        x: 'h',
        y: 'v',
        xy: 'hv',
      }),
      'flip',
      'h',
    ),
  },
  angle: {
    summary: 'Turns by any angle, clockwise. The canvas grows, unless `pivot` or `translate` is given.',
    value: degrees,
  },
  pivot: { summary: 'The pixel that `angle` turns about, in a canvas that keeps its size.', value: pivot },
  translate: {
    summary: 'Moves the turned picture right and down by that many pixels, in a canvas that keeps its size.',
    value: point('10,0'),
  },
  corners: {
    summary: 'What fills the canvas where the turned picture does not reach.',
    value: choice(['background', 'mirror']),
    default: 'background',
  },
} as const satisfies Parameters;
