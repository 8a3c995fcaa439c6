import type { Anchor } from '../../geometry/alignment.ts';
import type { Gravity } from '../../geometry/framing.ts';
import { choice, decimal } from '../../options/value.ts';
import { type Args, checkCount, read } from '../arguments.ts';

/** As in imgproxy, anything else is false. */
export const isTrue = (text = ''): boolean => /^(1|t|true)$/i.test(text);

export const SIDES: Readonly<Record<string, Anchor>> = {
  ce: { x: 0.5, y: 0.5 },
  no: { x: 0.5, y: 0 },
  so: { x: 0.5, y: 1 },
  ea: { x: 1, y: 0.5 },
  we: { x: 0, y: 0.5 },
  noea: { x: 1, y: 0 },
  nowe: { x: 0, y: 0 },
  soea: { x: 1, y: 1 },
  sowe: { x: 0, y: 1 },
};

export const CENTRED: Gravity = { side: SIDES.ce, inset: { x: 0, y: 0 } };

const gravityType = choice([...Object.keys(SIDES), 'fp', 'sm', 'obj']);
const fraction = decimal(0, 1);
export const offset = decimal(-1e9, 1e9);

/** imgproxy Pro knows many classes of object, and takes all where none is named. */
const objectClass = choice(['face', 'all']);

export type NamedGravity = Gravity | 'face';

export function readGravity(name: string, args: Args): NamedGravity {
  const type = read(name, gravityType, args[0]);
  if (type === 'obj') {
    for (const text of args.slice(1)) read(`${name}'s class of object`, objectClass, text);
    return 'face';
  }
  checkCount(name, args, type === 'sm' ? 1 : 3);
  if (type === 'sm') return 'focus';
  if (type === 'fp') {
    const [x, y] = [args[1], args[2]].map((text) => read(`${name}'s focus point`, fraction, text));
    return { focus: { x, y } };
  }
  const [x, y] = [args[1], args[2]].map((text) => read(`${name}'s offset`, offset, text || '0'));
  return { side: SIDES[type], inset: { x, y } };
}
