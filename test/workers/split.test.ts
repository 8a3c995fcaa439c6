import { writeSync } from 'node:fs';
import { MessageChannel } from 'node:worker_threads';
import { describe, expect, it } from 'vitest';
import { bytesOf } from '../../src/base/raster.ts';
import { rowsInFile, rowsOf } from '../../src/base/rows.ts';
import { openScratchFile } from '../../src/base/scratch-file.ts';
import { wholeAxis } from '../../src/resample/axis.ts';
import { KERNELS } from '../../src/resample/kernels.ts';
import { resampleWhole } from '../../src/resample/row-loop.ts';
import { chooseStrategy } from '../../src/resample/strategy.ts';
import { assist } from '../../src/workers/assist.ts';
import { resampleSplit } from '../../src/workers/split.ts';
import { noise, toSharp } from '../support/images.ts';
import { useService } from '../support/service.ts';

const source = noise(2000, 1500, 4);
const rows = rowsOf(source);
const strategy = chooseStrategy(rows, {
  x: wholeAxis(2000, 700, 'wrap'),
  y: wholeAxis(1500, 523, 'pinch'),
  kernel: KERNELS.lanczos3,
  linear: false,
  weighted: true,
  type: 'uint16',
});
const alone = bytesOf(resampleWhole(rows, strategy).data);

async function splitAmong(count, from, serve) {
  const channels = Array.from({ length: count }, () => new MessageChannel());
  let orders = 0;
  for (const { port2 } of channels) serve(port2.on('message', () => orders++));
  const { data } = await resampleSplit(
    from,
    strategy,
    'lanczos3',
    channels.map(({ port1 }) => port1),
  );
  return { same: bytesOf(data).equals(alone), helped: orders > 0 };
}

describe('a resampling that is split', () => {
  it.each([1, 3])('gives the same samples with %i helpers', async (count) => {
    expect(await splitAmong(count, rows, assist)).toEqual({ same: true, helped: true });
  });

  it('gives them from a file too', async () => {
    const { descriptor, close } = openScratchFile();
    writeSync(descriptor, source.data, 0, source.data.length, 64);
    const spooled = rowsInFile({
      width: 2000,
      height: 1500,
      channels: 4,
      type: 'uint8',
      descriptor,
      offset: 64,
    });
    expect(await splitAmong(2, spooled, assist).finally(close)).toEqual({ same: true, helped: true });
  });

  it('is finished by its owner when a helper dies', async () => {
    const dying = (port) => port.once('message', () => port.close());
    expect(await splitAmong(2, rows, dying)).toEqual({ same: true, helped: true });
  });
});

describe('the service', () => {
  const [one, three] = [useService(), useService({ TRUESIZE_WORKERS: '3' })];

  it('gives the same file with idle workers as with none', async () => {
    const file = await toSharp(source).tiff({ compression: 'none' }).toBuffer();
    for (const query of ['w=700&c=raw', 'w=901&c=raw&p=hwvp&linear&k=fine']) {
      expect((await three.resize(file, query)).equals(await one.resize(file, query))).toBe(true);
    }
  });
});
