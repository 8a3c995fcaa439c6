import { clamp } from '../../../src/base/clamp.ts';
import { ROW_FLOATS } from '../../../src/resample/sphere/camera.ts';
import { OFF_AXIS, type SphereLoops } from '../../../src/resample/sphere/loops.ts';
import { stepOf, stretchOf } from '../../../src/resample/sphere/taps.ts';

export function plainSphereLoops(memory: ArrayBuffer): SphereLoops {
  const [floats, integers, words] = [
    new Float32Array(memory),
    new Int32Array(memory),
    new Int16Array(memory),
  ];

  const gather =
    (paired: boolean): SphereLoops['gatherPairs'] =>
    (spots, pitch, count, patch, linePitch, groups, lines, channels, gain, to) => {
      const product = (sample: number, weight: number) =>
        paired
          ? words[sample / 2] * words[weight / 2] + words[sample / 2 + 1] * words[weight / 2 + 1]
          : floats[sample / 4] * floats[weight / 4];
      for (let i = 0; i < count; i++) {
        const [column, row, across, down] = [0, 1, 2, 3].map(
          (array) => integers[(spots + array * pitch) / 4 + i],
        );
        const [line, weights] = paired ? [row >> 1, down - 2 * (row & 1)] : [row, down];
        for (let c = 0; c < channels; c++) {
          let sum = 0;
          for (let x = 0; x < 4 * groups; x++) {
            const first = patch + line * linePitch + 4 * ((column + x) * channels + c);
            for (let y = 0; y < lines; y++)
              sum += floats[across / 4 + x] * product(first + y * linePitch, weights + 4 * y);
          }
          floats[to / 4 + i * channels + c] = sum * gain;
        }
      }
    };

  return {
    locatePixels(columns, columnPitch, rows, width, height, origin, cylindrical, to, pitch) {
      for (let i = 0; i < width * height; i++) {
        const column = (array: number) => floats[(columns + array * columnPitch) / 4 + (i % width)];
        const row = floats.subarray(rows / 4 + ROW_FLOATS * Math.floor(i / width));
        const [x, y, z] = [0, 1, 2].map(
          (axis) => row[0] * column(axis) + row[1 + axis] + (axis === 2 ? OFF_AXIS : 0),
        );
        const changes = [
          [0, 1, 2].map((axis) => row[0] * column(3 + axis)),
          [0, 1, 2].map((axis) => row[4] * column(axis) + row[5 + axis]),
        ];
        const level = Math.hypot(x, z);
        const longitude = Math.atan2(x, z) - origin;
        const turning = Math.hypot(...changes.map(([dx, , dz]) => z * dx - x * dz));
        const rising = Math.hypot(...changes.map(([dx, dy, dz]) => dy * level ** 2 - y * (x * dx + z * dz)));
        const found = [
          longitude - 2 * Math.PI * Math.round(longitude / (2 * Math.PI)),
          cylindrical ? -y / level : -Math.atan2(y, level),
          turning / level ** 2,
          rising / (level * (level ** 2 + (cylindrical ? 0 : y * y))),
        ];
        for (const [array, value] of found.entries()) floats[(to + array * pitch) / 4 + i] = value;
      }
    },
    findRange(from, count, to) {
      const values = floats.subarray(from / 4, from / 4 + count);
      floats.set([Math.min(...values), Math.max(...values)], to / 4);
    },
    aimTaps(
      positions,
      footprints,
      count,
      gain,
      offset,
      least,
      most,
      mostStretch,
      radius,
      table,
      rowBytes,
      phaseBits,
    ) {
      for (let i = 0; i < count; i++) {
        const position = clamp(floats[positions / 4 + i] * gain + offset, least, most);
        const step = stepOf(clamp(floats[footprints / 4 + i] * gain, 1, mostStretch));
        const fixed = Math.round((position - radius * stretchOf(step)) * 2 ** phaseBits);
        integers[positions / 4 + i] = (fixed >> phaseBits) + 1;
        integers[footprints / 4 + i] = table + ((step << phaseBits) + (fixed % 2 ** phaseBits)) * rowBytes;
      }
    },
    gatherPairs: gather(true),
    gatherFloats: gather(false),
  };
}
