import sharp from 'sharp';
import type { Raster } from '../../src/base/raster.ts';
import { withSampleType } from '../../src/operations/convert.ts';
import { type ResampleOptions, resample } from '../../src/resample/resample.ts';
import { table } from '../manual/markdown.ts';
import { scenery } from './images.ts';
import { interleave, milliseconds, speedRatio } from './measure.ts';

const SOURCE = { width: 4928, height: 3279 };
const TARGET = { width: 852, height: 567 };

function withSharp({ data, channels }: Raster, linear?: boolean): Promise<Buffer> {
  const image = sharp(data, { raw: { ...SOURCE, channels } }).resize({ ...TARGET, fit: 'fill' });
  if (linear) image.pipelineColourspace('scrgb');
  return (
    data instanceof Uint16Array ? image.toColourspace('rgb16').raw({ depth: 'ushort' }) : image.raw()
  ).toBuffer();
}

const rasterOf = async (channels: 3 | 4): Promise<Raster> => ({
  ...SOURCE,
  channels,
  data: await scenery(SOURCE.width, SOURCE.height, channels),
});

export async function coreTable(rounds: number): Promise<string> {
  const rgb = await rasterOf(3);
  const cases: [string, Raster, ResampleOptions?][] = [
    ['8-bit RGB', rgb],
    ['8-bit RGBA', await rasterOf(4)],
    ['16-bit RGB', withSampleType(rgb, 'uint16')],
    ['8-bit RGB in linear light', rgb, { linear: true }],
  ];
  const rows = [];
  for (const [name, source, options] of cases) {
    const times = await interleave(
      { ours: () => resample(source, TARGET, options), sharp: () => withSharp(source, options?.linear) },
      rounds,
    );
    const ratio = speedRatio(times, 'ours', 'sharp');
    rows.push([name, milliseconds(times.ours), milliseconds(times.sharp), `**${ratio.toFixed(2)}**`]);
  }
  return table(['4928×3279 to 852×567', 'truesize, ms', 'sharp, ms', "Times sharp's speed"], rows);
}

export async function edgeTable(rounds: number): Promise<string> {
  const rgb = await rasterOf(3);
  const rules = {
    plain: {},
    hw: { x: 'wrap' },
    hwvp: { x: 'wrap', y: 'pinch' },
    hpvw: { x: 'pinch', y: 'wrap' },
  } as const;
  const contenders = Object.entries(rules).map(([name, edges]) => [
    name,
    () => resample(rgb, TARGET, { edges }),
  ]);
  const times = await interleave(Object.fromEntries(contenders), 3 * rounds);
  const rows = ['hw', 'hwvp', 'hpvw'].map((name) => {
    const cost = speedRatio(times, 'plain', name);
    return [`\`p=${name}\``, milliseconds(times[name]), milliseconds(times.plain), `**${cost.toFixed(2)}**`];
  });
  return table(['8-bit RGB', 'ms', 'Plain edges, ms', 'Times the cost'], rows);
}
