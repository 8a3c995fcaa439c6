import { invalidParameter } from '../base/errors.ts';
import type { Edges } from '../geometry/axes.ts';
import { PLAIN_EDGES } from '../geometry/axes.ts';
import { fold, type Value } from './value.ts';

type Panorama = Edges | 'auto';

function merge(first: Panorama, second: Panorama): Panorama {
  if (first === 'auto' || second === 'auto') {
    if (first !== second) throw invalidParameter('panorama=auto cannot be combined with an edge rule.');
    return first;
  }
  const [h, v] = (['h', 'v'] as const).map((axis) => {
    const [a, b] = [first[axis], second[axis]];
    if (a === 'none' || b === 'none' || a === b) return a === 'none' ? b : a;
    throw invalidParameter(`panorama takes one rule for each axis: ${axis}w or ${axis}p, not both.`);
  });
  return { h, v };
}

function parse(text: string): Panorama | undefined {
  const rules = fold(text).replace(/[\s,+]/g, '');
  if (rules === 'auto') return rules;
  if (rules === 'none') return PLAIN_EDGES;
  if (!/^([hv][wp]?){1,4}$/.test(rules)) return undefined;
  return [...rules.matchAll(/([hv])(p?)/g)]
    .map(([, axis, pinch]): Panorama => ({ ...PLAIN_EDGES, [axis]: pinch ? 'pinch' : 'wrap' }))
    .reduce(merge);
}

export const panorama: Value<Panorama> = {
  expects: 'hw, hp, vw or vp, one for each axis (such as hwvp), or auto or none',
  schema: { type: 'string', examples: ['hwvp', 'hw', 'vw', 'hp', 'vp', 'hpvw', 'auto'] },
  parse,
  merge,
};
