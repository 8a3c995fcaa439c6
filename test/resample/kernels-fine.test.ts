import { describe, expect, it } from 'vitest';
import { splineKernel } from '../../src/resample/kernels.ts';
import { design } from '../../tools/kernels/design.ts';
import { boundsOf, TARGETS } from '../../tools/kernels/targets.ts';
import { FIGURES, measure, STANDARD_RATIOS, waveResponse } from '../../tools/quality/measure.ts';
import { along, withSharp, withTruesize } from '../../tools/quality/resizers.ts';

const scoreOf = (kernel, ratios, axis = 'x') => measure(along(axis, withTruesize(kernel)), ratios);

function expectWithin(score, bounds) {
  for (const figure of FIGURES) {
    if (figure === 'detail') expect(score.detail, figure).toBeGreaterThanOrEqual(bounds.detail);
    else expect(score[figure], figure).toBeLessThanOrEqual(bounds[figure]);
  }
}

describe('the measure', () => {
  it('finds the cosine response of averaging pairs', async () => {
    for (const frequency of [0.3, 0.8, 1.4]) {
      const { gain, spurious } = await waveResponse(along('x', withTruesize('box')), 2, frequency);
      expect(gain).toBeCloseTo(Math.cos((Math.PI * frequency) / 4), 4);
      expect(spurious).toBeCloseTo(0, 4);
    }
  });

  it('finds the mirror image that doubling pixels makes', async () => {
    const { spurious } = await waveResponse(along('y', withTruesize('nearest')), 0.5, 0.6);
    expect(spurious).toBeCloseTo(Math.sin((Math.PI * 0.6) / 4), 4);
  });

  it("finds Catmull-Rom's overshoot, its weight of -9/128 at 1.25 pixels, when doubling", async () => {
    expect((await scoreOf('catmullrom', [0.5])).overshoot).toBeCloseTo(900 / 128, 2);
  });

  it('scores an echo as a tail', async () => {
    const echo = (line) =>
      line.map((sample, i) => Math.round(0.98 * sample + 0.02 * (line[i - 5] ?? sample)));
    expect((await measure(echo, [1])).tail).toBeCloseTo(2, 2);
  });
});

describe.each(Object.entries(TARGETS))('%s', (name, target) => {
  const bounds = boundsOf(target);

  it.each(['x', 'y'])(`beats AVIR's ${target.preset} preset along %s`, async (axis) => {
    expectWithin(await scoreOf(name, STANDARD_RATIOS, axis), bounds);
  });

  // A lobe's peak can fall on a phase that the standard ratios miss.
  it('keeps those bounds at reductions that it was not designed on', async () => {
    const score = await scoreOf(name, [1.75, 2.45, 3.2, 6.1]);
    expectWithin(score, { ...bounds, overshoot: bounds.overshoot + 0.05 });
  });

  // Near ratio 1, a step is steeper, and a wave and its mirror image leak together: for AVIR as well.
  it('stays near them in gentle reductions and in enlarging', async () => {
    const near = { ...bounds, overshoot: bounds.overshoot * 1.43, tail: bounds.tail + 0.2 };
    expectWithin(await scoreOf(name, [0.25, 0.625, 0.8]), near);
    const leaks = { nearAlias: bounds.nearAlias + 3, alias: bounds.alias + 2 };
    expectWithin(await scoreOf(name, [1.1, 1.25, 1.4]), { ...near, ...leaks });
  });
});

it('aliases 10 dB less with fine than sharp does, with no more overshoot', async () => {
  const ours = await scoreOf('fine', STANDARD_RATIOS);
  const theirs = await measure(along('x', withSharp('lanczos3')), STANDARD_RATIOS);
  expect(ours.alias).toBeLessThan(theirs.alias - 10);
  expect(ours.overshoot).toBeLessThan(theirs.overshoot);
});

it('can design a kernel afresh that keeps its bounds', async () => {
  const kernel = splineKernel(await design(TARGETS.fine));
  expectWithin(await scoreOf(kernel, STANDARD_RATIOS), boundsOf(TARGETS.fine));
});
