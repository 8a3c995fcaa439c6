import fc from 'fast-check';
import { expect } from 'vitest';

fc.configureGlobal({ seed: 20_050_101, numRuns: 60 });

const bytesUnder = ({ buffer, byteOffset, byteLength }) => Buffer.from(buffer, byteOffset, byteLength);

/** Vitest compares typed arrays key by key, which takes seconds for a picture. It still judges all that differ. */
function haveSameBytes(a, b) {
  const areAlike = ArrayBuffer.isView(a) && a.constructor === b?.constructor;
  return (areAlike && bytesUnder(a).equals(bytesUnder(b))) || undefined;
}

expect.addEqualityTesters([haveSameBytes]);
