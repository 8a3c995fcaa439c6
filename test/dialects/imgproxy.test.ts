import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseImgproxyPath } from '../../src/dialects/imgproxy/path.ts';
import { translate } from '../../src/dialects/imgproxy/translate.ts';
import { PLAIN_EDGES } from '../../src/geometry/axes.ts';
import { frame } from '../../src/geometry/framing.ts';
import { resolveOptions } from '../../src/options/options.ts';
import { ruleOf } from '../../src/pipeline/plan/rule.ts';

function framingFor(options, source) {
  const parsed = parseImgproxyPath('_', `/${options.join('/')}/plain/a.png`);
  const { given, internal } = translate(parsed.options, { allowsLimits: true });
  return frame(ruleOf({ ...resolveOptions(given), ...internal }, PLAIN_EDGES, source), source);
}

const joined = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((all) => all.join(':'));
const side = fc.oneof(fc.nat(3), fc.nat(500));
const offset = fc.constantFrom(0, 0.3, -0.9, 1, -40, 900);
const gravity = fc.oneof(
  joined(fc.constantFrom('ce', 'no', 'ea', 'sowe'), offset, offset),
  fc.constant('fp:1:0.1'),
);
const option = fc.oneof(
  joined('rs', fc.constantFrom('fit', 'fill', 'fill-down', 'force', 'auto'), side, side, fc.boolean()),
  joined('c', fc.oneof(side, fc.constant(0.01)), side, fc.oneof(gravity, fc.constant('sm'))),
  joined('ex', '1', gravity),
  joined('g', fc.oneof(gravity, fc.constant('sm'))),
  joined('dpr', fc.constantFrom(0.1, 1.5, 3)),
  joined('exar', '1', gravity),
  joined('mw', side),
  joined('z', fc.constantFrom(0.01, 3), fc.constantFrom(0.5, 1)),
  joined('pd', side, side),
  joined('fl', fc.boolean(), fc.boolean()),
  joined('mrd', side),
  joined('rot', fc.constantFrom(90, 180, 270)),
);
const sources = fc.record({
  width: fc.integer({ min: 1, max: 400 }),
  height: fc.integer({ min: 1, max: 400 }),
});

const within = (inner, { x = 0, y = 0, width, height }) =>
  Math.min(inner.x - x, inner.y - y, x + width - inner.x - inner.width, y + height - inner.y - inner.height) >
  -1e-9;

describe("imgproxy's options", () => {
  it('always take a part of the source, and put whole pixels on the canvas', () => {
    fc.assert(
      fc.property(fc.array(option, { maxLength: 8 }), sources, (options, source) => {
        const { crop, region, resized, canvas, padding } = framingFor(options, source);
        expect(Object.values(padding).every((pixels) => Number.isInteger(pixels) && pixels >= 0)).toBe(true);
        expect(within(crop, source) && within(region, crop)).toBe(true);
        expect(within({ ...canvas, ...resized }, { ...canvas, x: 0, y: 0 })).toBe(true);
        expect([...Object.values(canvas), ...Object.values(resized)].every(Number.isInteger)).toBe(true);
        expect(Math.min(resized.width, resized.height, region.width, region.height)).toBeGreaterThan(0);
      }),
      { numRuns: 1000 },
    );
  });
});
