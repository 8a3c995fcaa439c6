import { damaged, TruesizeError } from '../../base/errors.ts';
import { createRaster, hasAlpha, type Raster, type Size } from '../../base/raster.ts';
import { withChannels, withSampleType } from '../../operations/convert.ts';
import { openCompressed } from '../qtif/compressors.ts';
import type { Canvas } from './canvas.ts';
import { FORMAT } from './header.ts';
import { type Operation, takeSized } from './opcodes.ts';
import { decodePixMap } from './pixmap.ts';
import type { Port } from './port.ts';
import type { Placement, QuickTimePicture } from './quicktime.ts';
import { isEmpty, overlap, type Point, type Rect, readRect, rectAt, sizeOf } from './rect.ts';
import { intersection, readRegion, rectangle } from './shapes.ts';

/** The pixel limit was checked against the frame, so a bitmap may exceed the frame by only this much. */
const FREE_PIXELS = 2 ** 25;
const MOST_TIMES_FRAME = 2;

const STEPS_PER_DECODER = 50_000;

function admit({ width, height }: Size, canvas: Canvas): void {
  if (width * height > FREE_PIXELS + MOST_TIMES_FRAME * canvas.raster.width * canvas.raster.height) {
    const message = `The PICT file holds a bitmap of ${width} by ${height} pixels, far more than its frame shows.`;
    throw new TruesizeError('too_costly', message);
  }
  canvas.spend(width * height);
}

/** Where the source pixels of each target pixel start, from `first` to one past `last`. */
function footprints(
  first: number,
  last: number,
  target: [number, number],
  source: [number, number],
): number[] {
  const scale = (source[1] - source[0]) / (target[1] - target[0]);
  const centred = scale < 1 ? 0.5 : 0;
  return Array.from(
    { length: last - first + 1 },
    (_, i) => source[0] + Math.floor((first + i - target[0] + centred) * scale),
  );
}

/** As QuickDraw does it: pixels are repeated to enlarge, and averaged to reduce. Only `area` is made. */
function stretch(bitmap: Raster, source: Rect, target: Rect, area: Rect): Raster {
  const { data, width, channels } = bitmap;
  const xs = footprints(area.left, area.right, [target.left, target.right], [source.left, source.right]);
  const ys = footprints(area.top, area.bottom, [target.top, target.bottom], [source.top, source.bottom]);
  const result = createRaster(sizeOf(area), channels, 'uint8');
  for (let y = 0, to = 0; y < result.height; y++) {
    const rows = Math.max(1, ys[y + 1] - ys[y]);
    for (let x = 0; x < result.width; x++) {
      const columns = Math.max(1, xs[x + 1] - xs[x]);
      for (let c = 0; c < channels; c++) {
        let sum = 0;
        for (let row = ys[y]; row < ys[y] + rows; row++) {
          for (let i = 0; i < columns; i++) sum += data[(row * width + xs[x] + i) * channels + c];
        }
        result.data[to++] = sum / (rows * columns) + 0.5;
      }
    }
  }
  return result;
}

/** `corner` is where the bitmap's first pixel lies in the coordinates of `source`. */
function place(
  bitmap: Raster,
  corner: Point,
  { source, target, mode, mask }: Placement,
  port: Port,
  canvas: Canvas,
): void {
  const [from, to] = [sizeOf(source), sizeOf(target)];
  let area = canvas.visible(target);
  if (isEmpty(area) || isEmpty(source)) return;
  let tile = bitmap;
  let origin = { x: target.left - source.left + corner.x, y: target.top - source.top + corner.y };
  if (from.width === to.width && from.height === to.height) {
    area = overlap(area, rectAt(origin, bitmap));
  } else {
    const inside = overlap(
      rectAt({ x: source.left - corner.x, y: source.top - corner.y }, from),
      rectAt({ x: 0, y: 0 }, bitmap),
    );
    if (isEmpty(inside)) throw damaged(FORMAT, 'it draws from outside a bitmap');
    canvas.spend(sizeOf(area).width * sizeOf(area).height);
    tile = stretch(bitmap, inside, target, area);
    origin = { x: area.left, y: area.top };
  }
  const shape = mask ? intersection(rectangle(area), readRegion(mask, canvas.spend)) : rectangle(area);
  canvas.paint(shape, port.ink({ tile }, mode, origin));
}

export function readPlacement({ body }: Operation): Placement {
  const [source, target, mode] = [readRect(body), readRect(body), body.u16()];
  return { source, target, mode, mask: body.remaining > 0 ? takeSized(body) : undefined };
}

export function drawPixMap(
  { map, rows }: NonNullable<Operation['pixels']>,
  placement: Placement,
  port: Port,
  canvas: Canvas,
): void {
  admit(sizeOf(map.bounds), canvas);
  place(decodePixMap(map, rows), { x: map.bounds.left, y: map.bounds.top }, placement, port, canvas);
}

export async function drawQuickTime(picture: QuickTimePicture, port: Port, canvas: Canvas): Promise<void> {
  admit(picture.description, canvas);
  canvas.spend(STEPS_PER_DECODER);
  const image = await openCompressed(FORMAT, picture.description, picture.data);
  try {
    const raster = await image.decode();
    const bitmap = withChannels(withSampleType(raster, 'uint8'), hasAlpha(raster.channels) ? 4 : 3);
    place(bitmap, { x: 0, y: 0 }, picture, port, canvas);
  } finally {
    image.close?.();
  }
}
