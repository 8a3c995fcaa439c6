import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { transform } from '../../src/index.ts';
import { nonaScript } from '../../tools/bench/peers/nona.ts';
import { decoded, pixelAt, toSharp } from '../support/images.ts';
import { compass, worstAngle } from '../support/sphere.ts';
import { run, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
const [SPHERE, OUTPUT] = [compass(512, 256), { width: 150, height: 100 }];
const file = await toSharp(SPHERE).tiff({ compression: 'none' }).toBuffer();
writeFileSync(join(folder, 'sphere.tif'), file);

it.each([[[0, 0, 90]], [[180, 0, 60]], [[-90, 0, 90]], [[0, 90, 90]], [[40, -25, 100]], [[-130, 70, 45]]])(
  "view=%s is within a twentieth of a pixel of nona's",
  async (view) => {
    // Its bicubic filter would itself move a gradient by a twentieth of a pixel.
    writeFileSync(join(folder, 'view.pto'), nonaScript('sphere.tif', SPHERE, OUTPUT, view, 'bilinear'));
    run('nona', ['-m', 'TIFF', '-o', join(folder, 'view'), join(folder, 'view.pto')]);
    const theirs = await decoded(readFileSync(join(folder, 'view.tif')));
    const ours = await decoded((await transform(file, { view, ...OUTPUT, codec: 'png', bits: 48 })).bytes);
    const directionAt = (x, y) => {
      const parts = pixelAt(theirs, x, y)
        .slice(0, 3)
        .map((sample) => sample / 65535 - 0.5);
      const direction = parts.map((part) => part / Math.hypot(...parts));
      // nona does not filter across a pole.
      return Math.abs(direction[1]) < Math.cos((3 * Math.PI) / 256) && direction;
    };
    expect((worstAngle(ours, directionAt) * 512) / (2 * Math.PI)).toBeLessThan(0.05);
  },
);
