import type { PropertySet } from './property-set.ts';

const CROP = 0x10000001;
const ORIENTATION = 0x10000003;
const COLOUR_TWIST = 0x10000004;
const CONTRAST = 0x10000005;

const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

/** Whether a view's transform changes the picture. Lengths in it are in heights of the picture. */
export function changesPicture(transform: PropertySet, aspectRatio: number): boolean {
  const differs = (id: number, neutral: readonly number[]) =>
    [transform.get(id) ?? []].flat().some((value, i) => Math.abs(Number(value) - neutral[i]) > 0.01);
  return (
    differs(CROP, [0, 0, aspectRatio, 1]) ||
    differs(ORIENTATION, IDENTITY) ||
    differs(COLOUR_TWIST, IDENTITY) ||
    differs(CONTRAST, [1])
  );
}
