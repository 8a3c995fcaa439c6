import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createRaster, maxSample } from '../../src/base/raster.ts';
import { rowsOf } from '../../src/base/rows.ts';
import { openJpeg } from '../../src/codecs/jpeg/read.ts';
import { wholeAxis } from '../../src/resample/axis.ts';
import { KERNELS } from '../../src/resample/kernels.ts';
import { resamplePlanes } from '../../src/resample/planes/resample.ts';
import { resample, resampleWith } from '../../src/resample/resample.ts';
import { resampleBand } from '../../src/resample/row-loop.ts';
import { outerSimdEngine, simdEngine } from '../../src/resample/simd/engine.ts';
import { basisOf } from '../../src/resample/sphere/basis.ts';
import { WHOLE_SPHERE } from '../../src/resample/sphere/camera.ts';
import { reproject } from '../../src/resample/sphere/reproject.ts';
import { Ripmap } from '../../src/resample/sphere/ripmap.ts';
import { chooseStrategy } from '../../src/resample/strategy.ts';
import { jpegOf, texture } from '../codecs/builders/jpeg.ts';
import { maxDifference, noise, painted } from '../support/images.ts';
import { plainEngine } from './plain/engine.ts';

const TYPES = ['uint8', 'uint16', 'float32'];
const side = fc.integer({ min: 1, max: 50 });

/** Wraps an engine to note which of its loops run, and how much memory it is asked for. */
function watched(engine, seen = { loops: new Set(), bytes: 0 }) {
  const spy = (bytes) => {
    const workspace = engine(bytes);
    seen.bytes = Math.max(seen.bytes, bytes);
    const noting = Object.entries(workspace.loops).map(([name, loop]) => [
      name,
      (...args) => seen.loops.add(name) && loop(...args),
    ]);
    return { ...workspace, loops: Object.fromEntries(noting) };
  };
  return { spy, seen };
}

describe('the SIMD engine and its plain twin', () => {
  it('agree, on every loop', async () => {
    const [simd, plain] = [watched(simdEngine), watched(plainEngine)];
    const cases = fc.record({
      sizes: fc.tuple(side, side, side, side),
      channels: fc.integer({ min: 1, max: 4 }),
      from: fc.constantFrom('uint8', ...TYPES),
      type: fc.constantFrom('uint8', ...TYPES),
      linear: fc.boolean(),
    });
    fc.assert(
      fc.property(cases, ({ sizes: [w, h, width, height], channels, from, type, linear }) => {
        const random = noise(w, h, channels, 'float32').data;
        // Alpha stays well above zero, where dividing by it would magnify a last-digit difference.
        const source = painted(
          w,
          h,
          channels,
          from,
          (x, y, c) => 0.5 + random[(y * w + x) * channels + c] / 2,
        );
        const [a, b] = [simd, plain].map(({ spy }) =>
          resampleWith(spy, source, { width, height, type }, { linear }),
        );
        expect(maxDifference(a.data, b.data)).toBeLessThanOrEqual(type === 'float32' ? 1e-5 : 1);
      }),
      { numRuns: 300 },
    );
    const { planes } = (await openJpeg(jpegOf({ width: 131, height: 77, paint: texture }))).offers;
    fc.assert(
      fc.property(side, side, fc.boolean(), (width, height, halves) => {
        const [x, y] = [wholeAxis(131, width, 'wrap'), wholeAxis(77, height, 'pinch')];
        const [a, b] = [simd, plain].map(({ spy }) =>
          resamplePlanes(planes, x, y, { subsampling: halves ? '4:2:0' : '4:4:4', narrow: halves }, spy),
        );
        expect(a).toEqual(b);
      }),
      { numRuns: 20 },
    );
    const angle = fc.integer({ min: -180, max: 180 });
    const poses = fc.record({ yaw: angle, pitch: angle, roll: angle });
    fc.assert(
      fc.property(
        cases,
        poses,
        fc.boolean(),
        ({ sizes: [w, , width, height], channels, type, linear }, pose, flat) => {
          const source = painted(
            4 * w,
            2 * w,
            channels,
            type,
            (x, y, c) => 0.75 + (Math.sin(x + c) * Math.cos(y)) / 4,
          );
          const window = flat ? { x: -1, y: -1, width: 2, height: 2 } : WHOLE_SPHERE.area;
          const camera = { width, height, flat, window, basis: basisOf(pose) };
          const [a, b] = [watched(outerSimdEngine, simd.seen), plain].map(
            ({ spy }) =>
              reproject(new Ripmap(source, WHOLE_SPHERE, linear), camera, KERNELS.lanczos3, spy).raster,
          );
          expect(maxDifference(a.data, b.data) / maxSample(a.data)).toBeLessThanOrEqual(1 / 255);
        },
      ),
      { numRuns: 60 },
    );
    const every = new Set(Object.keys(plainEngine(0).loops));
    expect(simd.seen.loops).toEqual(every);
    expect(plain.seen.loops).toEqual(every);
  });

  it('are two implementations, and the WebAssembly one is the default', () => {
    expect(String(simdEngine(0).loops.verticalPairs)).toContain('[native code]');
    expect(String(plainEngine(0).loops.verticalPairs)).not.toContain('[native code]');
    for (const type of TYPES) {
      const { memory, start } = simdEngine(4096);
      resample(noise(9, 9, 3, type), { width: 4, height: 4 });
      expect(new Uint8Array(memory, start, 4096).some((byte) => byte !== 0)).toBe(true);
    }
  });
});

describe('the row loop', () => {
  it('needs no more memory for a taller image', () => {
    const [short, tall] = [200, 4000].map((height) => {
      const { spy, seen } = watched(simdEngine);
      resampleWith(spy, noise(400, height), { width: 100, height: height / 4 });
      return seen.bytes;
    });
    expect(tall).toBe(short);
  });

  it.each(TYPES)('gives the same %s rows in bands as in one piece', (type) => {
    const rows = rowsOf(noise(211, 157, 3, type));
    for (const [width, height] of [
      [60, 41],
      [20, 300],
    ]) {
      const [x, y] = [wholeAxis(211, width, 'wrap'), wholeAxis(157, height, 'pinch')];
      const strategy = chooseStrategy(rows, {
        x,
        y,
        kernel: KERNELS.lanczos3,
        linear: false,
        weighted: false,
        type,
      });
      const band = (top, bottom) => {
        const target = createRaster({ width, height: bottom - top }, 3, type);
        resampleBand(rows, strategy, { top, bottom }, target);
        return [...target.data];
      };
      expect([...band(0, 7), ...band(7, 22), ...band(22, height)]).toEqual(band(0, height));
    }
  });
});
