import { expect } from 'vitest';
import { bytesOf } from '../../src/base/raster.ts';

/** Vitest compares typed arrays key by key, which takes seconds for a picture. It still judges all that differ. */
function haveSameBytes(a, b) {
  const areAlike = ArrayBuffer.isView(a) && a.constructor === b?.constructor;
  return (areAlike && bytesOf(a).equals(bytesOf(b))) || undefined;
}

expect.addEqualityTesters([haveSameBytes]);
