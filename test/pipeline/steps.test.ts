import { describe, expect, it } from 'vitest';
import { sampleTypeOf } from '../../src/base/raster.ts';
import { typeset } from '../../src/captions/typeset.ts';
import { codecNamed } from '../../src/codecs/registry.ts';
import { stillHeader } from '../../src/codecs/shared/still.ts';
import { DEFAULT_LIMITS } from '../../src/pipeline/limits.ts';
import { makePlan } from '../../src/pipeline/plan/plan.ts';
import { runSteps } from '../../src/pipeline/run/steps.ts';
import { noise } from '../support/images.ts';
import { optionsOf } from '../support/jobs.ts';

const overlay = {
  width: 5,
  height: 4,
  channels: 4,
  type: 'uint8',
  draw: async ({ width, height }) => noise(width, height, 4),
};

function stepsFor({ width, height, channels }, query) {
  const header = stillHeader({ width, height, channels, bitsPerPixel: 8 * channels });
  const facts = {
    codec: codecNamed('png'),
    header,
    blocks: {},
    overlay: /overlay|wm:/.test(query) ? overlay : undefined,
    caption: query.includes('text=') ? typeset('Hi') : undefined,
  };
  return makePlan(optionsOf(query), facts, DEFAULT_LIMITS).steps;
}

describe.each([1, 2, 3, 4])('on %i channels', (channels) => {
  it.each([
    'c=png&w=12&h=30&fit=contain&bg=f008',
    'c=png&blur=1&sharpen=1&pixelate=2',
    'c=png&r=90&angle=20&bg=transparent',
    'c=png&overlayAt=center&saturation=30',
    'c=png&curve=0:9,255:200&curveChannel=a',
    'c=png&grey&padding=2&bg=red',
    'c=png&channel=a&paint=1,1:blue',
    'c=jpeg&gamma=2&bg=blue',
    'c=png&overlayAt=tile&overlayWidth=3&radius=max',
    'c=png&text=Hi&padding=10%',
    'c=png&text=Hi&textColor=red',
    'c=exr',
    '/pd:3/wm:0.5:re/f:png',
  ])('each step of %s makes the shape that it declares', async (query) => {
    let frame = noise(12, 8, channels);
    const steps = stepsFor(frame, query);
    const shapeOf = ({ width, height, channels, data }) => ({
      width,
      height,
      channels,
      type: sampleTypeOf(data),
    });
    expect(steps.length).toBeGreaterThan(0);
    for (const step of steps) {
      const declared = { ...shapeOf(frame), ...step.changes };
      frame = await step.run(frame, {});
      expect(declared).toMatchObject(shapeOf(frame));
    }
  });
});

it('gives row steps a band at a time, with the result that whole frames give', async () => {
  const frame = noise(1000, 700, 4);
  const steps = stepsFor(frame, 'c=jpeg&gamma=2&saturation=40&grey');
  const heights = [];
  const watcher = (access) => ({
    access,
    run(raster) {
      heights.push(`${access} ${raster.height}`);
      return raster;
    },
  });
  let expected = frame;
  for (const step of steps) expected = await step.run(expected, {});
  expect(await runSteps([watcher('row'), ...steps, watcher('window')], frame, {})).toEqual(expected);
  expect(heights).toEqual(['row 525', 'row 175', 'window 700']);
});
