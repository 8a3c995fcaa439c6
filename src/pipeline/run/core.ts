import { isOpaque } from '../../base/opacity.ts';
import { composeTurns, NO_TURN } from '../../base/orientation.ts';
import type { Raster, Size } from '../../base/raster.ts';
import { hasAlpha } from '../../base/raster.ts';
import { rowsInFile, rowsOf } from '../../base/rows.ts';
import type { PlanarSource } from '../../codecs/reader.ts';
import { declineUnless } from '../../codecs/shared/declined.ts';
import type { Axes } from '../../geometry/axes.ts';
import { redecodedAxis, storedAxes } from '../../geometry/axes.ts';
import { turn } from '../../operations/turn.ts';
import { KERNELS } from '../../resample/kernels.ts';
import type { PlaneFormat, PlaneLayout } from '../../resample/planes/image.ts';
import { resampleToLevels } from '../../resample/planes/resample.ts';
import { tablesFor } from '../../resample/planes/tables.ts';
import { resampleStream } from '../../resample/row-loop.ts';
import { chooseStrategy } from '../../resample/strategy.ts';
import type { Host, Reuse } from '../host.ts';
import type { Frame } from '../source/frames.ts';
import type { CorePass } from './work.ts';

/** The pass's axes on a stored frame, which its decoder may have made at another size than the header's. */
function axesOn({ width, height }: Size, { axes, orientation }: CorePass, shrink?: number): Axes {
  const { x, y } = storedAxes(axes, orientation);
  if (width === x.length && height === y.length) return { x, y };
  return { x: redecodedAxis(x, width, shrink), y: redecodedAxis(y, height, shrink) };
}

const RGB_PLANES: PlaneFormat = { subsampling: '4:4:4' };

function placed(image: PlanarSource, pass: CorePass) {
  const orientation = composeTurns(image.turn ?? NO_TURN, pass.orientation);
  return { orientation, ...axesOn(image, { ...pass, orientation }) };
}

/** The coefficients that a pass reads. Without a format, its result becomes RGB. */
export function layoutsFor(image: PlanarSource, pass: CorePass, format = RGB_PLANES): PlaneLayout[] {
  const { x, y } = placed(image, pass);
  return tablesFor(image, x, y, format);
}

/** Takes stored planes through the core, and gives planes that are the right way up. */
export async function resampleToPlanes(
  image: PlanarSource,
  pass: CorePass,
  format: PlaneFormat,
  host: Host,
  reuse?: Reuse,
): Promise<Raster[]> {
  const { subsampling, narrow = false } = format;
  if (!reuse) return (await planesInLevels(image, pass, subsampling, [narrow], host))[0];
  // The next output may be this one in another format, and its levels cost next to nothing now.
  const both = await reuse([pass, subsampling], () =>
    planesInLevels(image, pass, subsampling, [false, true], host),
  );
  return both[Number(narrow)];
}

async function planesInLevels(
  image: PlanarSource,
  pass: CorePass,
  subsampling: PlaneFormat['subsampling'],
  narrows: Parameters<typeof resampleToLevels>[4],
  host: Host,
): Promise<Raster[][]> {
  const { orientation, x, y } = placed(image, pass);
  // The plan has only made sure that the edges suit the picture as its header describes it.
  declineUnless(!image.turn?.transpose || (x.edge === 'none' && y.edge === 'none'));
  await image.load?.(tablesFor(image, x, y, { subsampling }), host.enlist);
  return resampleToLevels(image, x, y, subsampling, narrows).map((planes) =>
    planes.map((plane) => turn(plane, orientation)),
  );
}

async function resampleStored(
  frame: Exclude<Frame, { kind: 'planes' }>,
  pass: CorePass,
  host: Host,
): Promise<Raster> {
  const { linear, type } = pass;
  const kernel = KERNELS[pass.kernel];
  if (frame.kind === 'rows') {
    const { rows } = frame;
    return resampleStream(rows, {
      ...axesOn(rows, pass),
      kernel,
      linear,
      type,
      weighted: hasAlpha(rows.channels),
    });
  }
  const inMemory = frame.kind === 'raster';
  const rows = inMemory ? rowsOf(frame.raster) : rowsInFile(frame.spool);
  const axes = axesOn(rows, pass, inMemory ? frame.shrink : undefined);
  const weighted = inMemory ? !isOpaque(frame.raster) : hasAlpha(rows.channels);
  const strategy = chooseStrategy(rows, { ...axes, kernel, linear, type, weighted });
  if (inMemory && strategy.copies && type === rows.type) return frame.raster;
  return host.resample(rows, strategy, pass.kernel);
}

/** Takes a stored frame through the core, and gives a raster that is the right way up. */
export async function resampleFrame(frame: Frame, pass: CorePass, host: Host): Promise<Raster> {
  if (frame.kind === 'planes')
    return frame.planes.toRaster(await resampleToPlanes(frame.planes, pass, RGB_PLANES, host));
  return turn(await resampleStored(frame, pass, host), pass.orientation);
}
