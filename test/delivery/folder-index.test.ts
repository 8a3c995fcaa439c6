import fc from 'fast-check';
import { expect, it } from 'vitest';
import { FolderIndex, onDisk } from '../../src/delivery/cache/folder-index.ts';

/** Keys with one ending share a bucket. */
const key = fc
  .tuple(fc.nat(9), fc.nat(2), fc.constantFrom('', '.source'))
  .map(([start, end, suffix]) => `${String(start).repeat(60)}0${end}00${suffix}`);

const step = fc.tuple(fc.constantFrom('set', 'set', 'delete', 'take'), key, fc.nat(20_000));

it("a folder's index agrees with a map in order of use", () => {
  fc.assert(
    fc.property(fc.array(step, { maxLength: 200, size: 'max' }), (steps) => {
      const [index, model] = [new FolderIndex(), new Map()];
      for (const [action, name, length] of steps) {
        if (action !== 'take') {
          expect(index.has(name)).toBe(model.delete(name));
          index[action](name, ...(action === 'set' ? [length] : []));
          if (action === 'set') model.set(name, onDisk(length));
        } else if (model.size > 0) {
          const [oldest] = model.keys();
          expect(index.takeOldest()).toBe(oldest);
          model.delete(oldest);
        }
      }
      const bytes = [...model.values()].reduce((sum, size) => sum + size, 0);
      expect([index.count, index.bytes]).toEqual([model.size, bytes]);
    }),
    { numRuns: 20 },
  );
});
